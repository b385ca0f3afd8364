"""What the relay does with a client's messages."""

import logging

from gateway import ord_status
from gateway.fix import msg_type, tag
from gateway.fix.message import Message
from gateway.fix.rejects import BusinessReason
from gateway.fix.session import Application, Session
from gateway.relay.cancels import Cancels
from gateway.relay.context import Context
from gateway.relay.orders import Order
from gateway.relay.requests import Requests

log = logging.getLogger("riskdesk.gateway")

# A client that sends faster than the server checks is read more slowly, so that its orders do not lapse.
PAUSE_AT_CHECKS = 2000
# But if the server does not answer at all, cancels must not wait in the socket.
PAUSE_SECONDS = 0.5
_RELAYED = frozenset({msg_type.NEW_ORDER, msg_type.REPLACE, msg_type.CANCEL, msg_type.STATUS_REQUEST})
_DISCONNECTED = "disconnected: the client's session ended"
_UNKNOWN_ORDER = "unknown_order: this session has no such order"


class ClientSide(Application):
    def __init__(self, context: Context, requests: Requests, cancels: Cancels) -> None:
        self._context, self._requests, self._cancels = context, requests, cancels
        self._orders, self._link = context.orders, context.link
        self._paused: set[Session] = set()
        context.engine.store.before_commit.append(self.resume_reading)

    def on_message(self, session: Session, message: Message) -> None:
        kind, name = message.type, message.get(tag.CL_ORD_ID)
        if kind in (msg_type.REJECT, msg_type.BUSINESS_REJECT):
            why = message.text()
            log.warning("%s rejected our message %s: %s", session.peer, message.number(tag.REF_SEQ_NUM), why)
        elif kind not in _RELAYED:
            text = "unsupported: only single orders and their replaces, cancels and status requests pass"
            session.reject(message, BusinessReason.UNSUPPORTED_MESSAGE_TYPE, text)
        elif name is None:
            session.reject(message, BusinessReason.FIELD_MISSING, "invalid: ClOrdID (11) is missing")
        elif twice := message.layout.repeated & self._context.reader.read_once:
            self._context.refuse_client(session, message, f"invalid: tag {min(twice)} appears more than once")
        elif kind == msg_type.STATUS_REQUEST:
            self._status_request(session, message, name)
        else:
            self._request(session, message, name)
            if len(self._link.checks) >= PAUSE_AT_CHECKS and self._should_pause() and session.link:
                session.link.connection.set_reading(False)
                self._paused.add(session)

    def on_logout(self, session: Session) -> None:
        if self._context.parties[session.peer].cancel_on_disconnect:
            for order in [order for order in self._orders.open.values() if order.client == session.peer]:
                self._cancels.cancel(order, _DISCONNECTED)

    def resume_reading(self) -> None:
        while self._paused and not self._should_pause():
            if link := self._paused.pop().link:
                link.connection.set_reading(True)

    def _should_pause(self) -> bool:
        return len(self._link.checks) >= PAUSE_AT_CHECKS and self._link.seconds_unanswered < PAUSE_SECONDS

    def _request(self, session: Session, message: Message, name: str) -> None:
        context, orders, client, day = self._context, self._orders, session.peer, session.day
        order = orders.by_name(client, name, day) if message.maybe_resent else None
        if order and self._is_repeat(order, message):
            context.writer.report(session, order, ord_status.ORDER_STATUS, "resent: this request came before")
            return
        if message.type == msg_type.NEW_ORDER:
            order = orders.create(client, context.parties[client].member, message.raw, name, day)
        elif not (order := self._named_by(session, message)):
            context.refuse_client(session, message, _UNKNOWN_ORDER)
            return
        if order and (
            message.type == msg_type.NEW_ORDER or orders.claim_name(client, name, day, order.number)
        ):
            self._requests.submit(order, message)
        else:
            context.refuse_client(session, message, "duplicate_order: this ClOrdID has been used", order)

    def _is_repeat(self, order: Order, message: Message) -> bool:
        """A client that uses its IDs again each day may resend a new order under one of yesterday's."""
        if message.type != msg_type.NEW_ORDER or order.current:
            return True
        entry = self._context.parse(order, order.entry)
        return message.get(tag.POSS_RESEND) == "Y" or entry.get(tag.TRANSACT_TIME) == message.get(
            tag.TRANSACT_TIME
        )

    def _named_by(self, session: Session, request: Message) -> Order | None:
        if name := request.get(tag.ORIG_CL_ORD_ID):
            return self._orders.by_name(session.peer, name, session.day)
        order = self._orders.by_order_id(request.get(tag.ORDER_ID, ""))
        return order if order and order.client == session.peer else None

    def _status_request(self, session: Session, request: Message, name: str) -> None:
        context = self._context
        order = self._orders.by_name(session.peer, name, session.day)
        if order is None:
            context.refuse_client(session, request, _UNKNOWN_ORDER)
        elif order.state == "working" and context.venue.logged_on:
            ids = {tag.CL_ORD_ID: order.venue_id(order.current), tag.ORDER_ID: order.order_id}
            context.venue.send(request.type, request.content(ids))
        else:
            context.writer.report(
                session, order, ord_status.ORDER_STATUS, "status: as the gateway last knew it"
            )
