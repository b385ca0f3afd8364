"""What the relay does with the venue's messages: it books them, and passes each to its own client."""

import logging

from gateway import ord_status
from gateway.fix import msg_type, tag
from gateway.fix.message import Message
from gateway.fix.rejects import Problem
from gateway.fix.session import Application, Session
from gateway.relay.cancels import Cancels
from gateway.relay.context import Context
from gateway.relay.messages import CancelRejectReason
from gateway.relay.orders import Order
from gateway.relay.outcomes import Outcomes
from gateway.risk import items

log = logging.getLogger("riskdesk.gateway")

# A venue that has not acknowledged an order may not know it yet. After a minute of that, it is believed.
UNKNOWN_ANSWERS = 12
_LOST = "venue_reset: the venue's session was reset before it had answered"


class VenueSide(Application):
    def __init__(self, context: Context, outcomes: Outcomes, cancels: Cancels) -> None:
        self._context, self._outcomes, self._cancels = context, outcomes, cancels
        self._orders, self._link = context.orders, context.link

    def on_message(self, session: Session, message: Message) -> None:
        if message.type in (msg_type.EXECUTION_REPORT, msg_type.CANCEL_REJECT):
            order, step = self._order_of(message)
            if order is None:
                self._link.note_unbooked_message(message, "is about an unknown order")
            elif message.type == msg_type.EXECUTION_REPORT:
                self._report(order, step, message)
            else:
                self._cancel_reject(order, step, message)
        elif message.type in (msg_type.REJECT, msg_type.BUSINESS_REJECT):
            self._reject(session, message)
        elif message.type == msg_type.TRADING_SESSION_STATUS:
            for client in self._context.clients.values():
                client.send(message.type, message.content())
        else:
            log.warning(
                "The venue's message %s, of type %a, is for no client", message[tag.MSG_SEQ_NUM], message.type
            )

    def on_invalid(self, session: Session, message: Message, problem: Problem) -> None:
        self._link.note_unbooked_message(message, f"was rejected. {problem}")

    def on_logon(self, session: Session) -> None:
        self._cancels.send_all()
        self._cancels.catch_up()

    def on_reset(self, session: Session) -> None:
        """An add or replace without an answer may be at the venue or not. Cancelling settles it."""
        for order in [each for each in self._orders.open.values() if each.state == "sent" or each.replacing]:
            order.maybe_lost = True
            self._orders.changed(order)
            self._cancels.cancel(order, _LOST)

    def may_resend(self, session: Session, message: Message) -> bool:
        """An add or replace of an order that has since been deleted does not get a second chance."""
        if message.type not in (msg_type.NEW_ORDER, msg_type.REPLACE):
            return True
        self._cancels.catch_up()
        order, _ = self._orders.by_venue_id(message[tag.CL_ORD_ID])
        if order and order.cancel_reason:
            order.maybe_lost = True
            self._orders.changed(order)
            return False
        return order is not None and not (order.state == "done" and message.type == msg_type.NEW_ORDER)

    def _order_of(self, message: Message) -> tuple[Order | None, int]:
        order, step = self._orders.by_venue_id(message.get(tag.CL_ORD_ID, ""))
        if order:
            return order, step
        # A cancel by the venue's own staff may have a ClOrdID of theirs, or none.
        order = self._orders.by_venue_id(message.get(tag.ORIG_CL_ORD_ID, ""))[0]
        order = order or self._orders.by_order_id(message.get(tag.ORDER_ID, ""))
        return order, order.current if order else 0

    def _report(self, order: Order, step: int, report: Message) -> None:
        kind, status = report.get(tag.EXEC_TYPE), report.get(tag.ORD_STATUS, "")
        # Some venues refuse a cancel or a replace with a report. It says nothing of the order itself.
        if status == ord_status.REJECTED and (
            step or order.state == "working" or kind == ord_status.ORDER_STATUS
        ):
            self._cancel_reject(order, step, report)
            return
        if kind != ord_status.PENDING_CANCEL or step in order.names:
            self._pass_on(order, step, report)
        if kind != ord_status.NEW:
            self._book_trades(order, report)
        self._outcomes.reported(order, step, report)

    def _book_trades(self, order: Order, report: Message) -> None:
        try:
            for item in items.trades(report, order.id, order.member):
                self._link.book(item)
        except items.Unreadable as error:
            self._link.note_unbooked(f"the venue's report on order {order.id}: {error}")

    def _cancel_reject(self, order: Order, step: int, reject: Message) -> None:
        if step in order.names:
            self._pass_on(order, step, reject)
        if step and step == order.replacing:
            self._outcomes.replace_refused(order)
        if order.state == "done":
            return
        status = reject.get(tag.ORD_STATUS, "")
        unknown = reject.get(tag.CXL_REJ_REASON) == CancelRejectReason.UNKNOWN_ORDER
        if status in (ord_status.FILLED, ord_status.CANCELLED, ord_status.EXPIRED):
            self._outcomes.presume_done(order, status)
        elif (attempt := order.attempt) and attempt.step == step:
            attempt.refused = True
            self._orders.changed(order)
            on_target = attempt.of_step == order.current and (order.maybe_lost or not order.replacing)
            known_by_now = attempt.after_ack or order.maybe_lost or attempt.count > UNKNOWN_ANSWERS
            if unknown and on_target and known_by_now and status in (ord_status.REJECTED, ""):
                self._outcomes.presume_done(order, ord_status.CANCELLED)
            elif attempt.of_step != order.current or (order.state == "working" and not attempt.after_ack):
                self._cancels.send(order)

    def _reject(self, venue: Session, reject: Message) -> None:
        """The venue would not even read a request. Its client is answered as if it had been refused."""
        text = f"venue_rejected: {reject.text('no reason was given')}"
        request = venue.sent_message(reject.number(tag.REF_SEQ_NUM) or 0)
        venue_id = request.get(tag.CL_ORD_ID, "") if request else reject.get(tag.BUSINESS_REJECT_REF_ID, "")
        log.warning("The venue rejected our message %s: %s", reject.number(tag.REF_SEQ_NUM), text)
        order, step = self._orders.by_venue_id(venue_id)
        if order is None or (request and request.type == msg_type.STATUS_REQUEST):
            return
        if not step and order.state == "sent":
            self._outcomes.end(order, ord_status.REJECTED)
            self._context.refuse_stored(order, order.entry, text)
        elif step and step == order.replacing:
            self._context.refuse_stored(order, order.replacement, text)
            self._outcomes.replace_refused(order)
        elif request and step and step in order.names:
            request.update({tag.CL_ORD_ID: order.name(step), tag.ORIG_CL_ORD_ID: order.name(order.current)})
            self._context.refuse(order, request, text)

    def _pass_on(self, order: Order, step: int, message: Message) -> None:
        """With the client's own IDs. The answer to a cancel of the gateway's is an unsolicited one."""
        if (client := self._context.clients.get(order.client)) is None:
            return
        changes: dict[str, str | None] = {tag.CL_ORD_ID: order.name(step)}
        if original := message.get(tag.ORIG_CL_ORD_ID):
            asked = step in order.names or message.type == msg_type.CANCEL_REJECT
            changes[tag.ORIG_CL_ORD_ID] = order.name(self._orders.by_venue_id(original)[1]) if asked else None
        if (
            step not in order.names
            and order.cancel_reason
            and message.get(tag.ORD_STATUS) == ord_status.CANCELLED
        ):
            changes[tag.TEXT] = order.cancel_reason
        client.send(message.type, message.content(changes))
