"""Takes a client's request to the venue: through the server's check, and any slowdown.

An order's requests go one at a time, because the server can take back only its last modify. A cancel waits
for nothing but the check of the order's own NewOrderSingle.
"""

from collections.abc import Callable

from api_client.lean_client import LeanVerdict
from gateway import ord_status
from gateway.fix import msg_type, tag
from gateway.fix.message import Message
from gateway.relay.context import Context
from gateway.relay.orders import Order
from gateway.relay.slowdown import MAX_HELD, Slowdown
from gateway.risk import items
from gateway.risk.items import Item, Unreadable
from gateway.risk.link import ANSWER_SECONDS, Check

MAX_WAITING_FOR_ONE_ORDER = 16
MAX_WAITING_FOR_THE_SERVER = 50_000
ORDER_DONE = "too_late: the order is done"
VENUE_DOWN = "venue_unavailable: the session with the venue is down"
NO_ANSWER = f"risk_unavailable: Riskdesk did not answer within {ANSWER_SECONDS} seconds"


class Requests:
    def __init__(self, context: Context) -> None:
        self.before_release: Callable[[], None] = lambda: None
        self._context, self._orders, self._link = context, context.orders, context.link
        self._venue, self._writer = context.venue, context.writer
        self.slowdown = Slowdown(context.engine.clock, self._release)
        self._under_way: dict[str, tuple[Check, str]] = {}
        """By order, while the server or a slowdown has its first waiting request.

        The text is what the venue gets for a new order. Thousands of parsed messages would be slow to keep.
        """
        self._link.on_verdict, self._link.on_unwanted = self._on_verdict, self._undo

    def submit(self, order: Order, request: Message) -> None:
        """A NewOrderSingle is in `order.waiting` already."""
        if request.type == msg_type.NEW_ORDER:
            self._check(order, request)
        elif order.state == "done":
            self._context.refuse(order, request, ORDER_DONE)
        elif len(order.waiting) >= MAX_WAITING_FOR_ONE_ORDER and request.type == msg_type.REPLACE:
            self._context.refuse(order, request, "already_pending: too many requests wait for this order")
        elif request.type == msg_type.CANCEL and (
            order.state != "unsent" or order.accepted or order.waiting[1:]
        ):
            self._cancel(order, request)
        else:
            order.waiting.append(request.raw)
            self._orders.changed(order)
            self.go_on(order)

    def go_on(self, order: Order) -> None:
        """Start the order's next request, if nothing is in its way."""
        while order.waiting and order.id not in self._under_way:
            request = self._context.parse(order, order.waiting[0])
            if request.type == msg_type.CANCEL:
                del order.waiting[0]
                self._cancel(order, request)
            elif order.replacing:
                return
            else:
                self._check(order, request)

    def withdraw(self, order: Order, text: str) -> None:
        """Refuse all that waits. An order that has not been sent ends so."""
        if under_way := self._under_way.pop(order.id, None):
            under_way[0].withdrawn = True
        if order.accepted:
            order.accepted = False
            action = "add" if order.state == "unsent" else "modify"
            self._undo({"action": action, "id": order.id, "member": order.member})
        if order.state == "unsent":
            order.status = ord_status.REJECTED
            self._orders.close(order)
        waiting, order.waiting = order.waiting, []
        for raw in waiting:
            self._context.refuse_stored(order, raw, text)
        self._orders.changed(order)

    def is_under_way(self, order: Order) -> bool:
        return order.id in self._under_way

    def refuse_lapsed(self) -> None:
        for check in self._link.lapsed_checks():
            if not check.withdrawn:
                self.withdraw(self._orders.open[check.item["id"]], NO_ANSWER)

    def _check(self, order: Order, request: Message) -> None:
        context = self._context
        try:
            item = self._item(order, request)
        except Unreadable as error:
            self._refuse_first(order, f"invalid: {error}")
            return
        if order.cancel_reason:
            self._refuse_first(order, order.cancel_reason)
        elif not self._venue.logged_on:
            self._refuse_first(order, VENUE_DOWN)
        elif len(self._link.checks) >= MAX_WAITING_FOR_THE_SERVER:
            self._refuse_first(order, "risk_unavailable: too many orders are waiting for Riskdesk")
        elif item["action"] == "modify" and (
            field := context.reader.changed_term(context.parse(order, order.entry), request)
        ):
            self._refuse_first(order, f"order_mismatch: a replace may not change tag {field}")
        else:
            content = request.content({tag.CL_ORD_ID: order.id}) if order.state == "unsent" else ""
            self._under_way[order.id] = (self._link.check(item), content)

    def _item(self, order: Order, request: Message) -> Item:
        context, party = self._context, self._context.parties[order.client]
        if request.type == msg_type.REPLACE:
            return context.reader.modify(request, order.id, party) | {"member": order.member}
        item = context.reader.add(request, order.id, party)
        item["gateway"] = context.name
        return item

    def _on_verdict(self, check: Check, verdict: LeanVerdict) -> None:
        order = self._orders.open[check.item["id"]]
        if not verdict.accepted:
            del self._under_way[order.id]
            self._refuse_first(order, f"{verdict.reason}: {verdict.message}")
            self.go_on(order)
            return
        order.accepted = True
        self._orders.changed(order)
        if verdict.delay_ms and self.slowdown.is_full(order.member):
            self.withdraw(order, f"slowed_down: {MAX_HELD:,} orders of {order.member} are waiting already")
            return
        self.slowdown.pass_on(order.member, check, verdict.delay_ms)
        if order.accepted and order.waiting[1:]:
            self._hurry_cancel(order)

    def _hurry_cancel(self, order: Order) -> None:
        """A cancel that waited for the check does not wait for the slowdown."""
        request = self._context.parse(order, order.waiting[1])
        if request.type == msg_type.CANCEL:
            del order.waiting[1]
            self._cancel(order, request)

    def _release(self, check: Check) -> None:
        self.before_release()
        if check.withdrawn:
            return
        order = self._orders.open[check.item["id"]]
        if not self._venue.logged_on:
            self.withdraw(order, VENUE_DOWN)
            return
        if not self._link.may_send.is_set():
            self.withdraw(order, "risk_unavailable: Riskdesk cannot be asked whether the order still stands")
            return
        content = self._under_way.pop(order.id)[1]
        raw, order.accepted = order.waiting.pop(0), False
        self._orders.changed(order)
        if order.state == "unsent":
            order.state = "sent"
            self._venue.send(msg_type.NEW_ORDER, content)
        else:
            request = self._context.parse(order, raw)
            order.replacing, order.replacement = self._send_step(order, request, order.current), raw
        if order.waiting:
            self.go_on(order)

    def _cancel(self, order: Order, request: Message) -> None:
        if order.state == "unsent":
            client = self._context.clients[order.client]
            # The NewOrderSingle gets an answer of its own.
            self._writer.report(client, order, ord_status.PENDING_NEW, "received: not yet sent to the venue")
            del order.waiting[0]
            self.withdraw(order, "too_late: the order has been cancelled")
            order.status = ord_status.CANCELLED
            text = "cancelled: the order had not yet gone to the venue"
            self._writer.report(client, order, order.status, text, request)
        elif not self._venue.logged_on:
            self._context.refuse(order, request, VENUE_DOWN)
        else:
            self.withdraw(order, "too_late: a cancel has overtaken this request")
            follows_replace = order.replacing and request.get(tag.ORIG_CL_ORD_ID) != order.name(order.current)
            self._send_step(order, request, order.replacing if follows_replace else order.current)

    def _send_step(self, order: Order, request: Message, of_step: int) -> int:
        step = self._orders.next_step(order, request[tag.CL_ORD_ID])
        changes = {tag.CL_ORD_ID: order.venue_id(step), tag.ORIG_CL_ORD_ID: order.venue_id(of_step)}
        if tag.ORDER_ID in request:
            # The client's own value could name another client's order.
            changes[tag.ORDER_ID] = order.order_id
        self._venue.send(request.type, request.content(changes))
        return step

    def _refuse_first(self, order: Order, text: str) -> None:
        if order.state == "unsent":
            self.withdraw(order, text)
        else:
            self._orders.changed(order)
            self._context.refuse_stored(order, order.waiting.pop(0), text)

    def _undo(self, item: Item) -> None:
        """The server counts an add or a modify that will not go to the venue."""
        id, member = item["id"], item["member"]
        if item["action"] == "add":
            self._link.book(items.cancel(id, member))
        elif id in self._orders.open:
            self._link.book(items.modify_rejected(id, member))
