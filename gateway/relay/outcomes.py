"""Moves an order through its life as the venue reports it, and keeps Riskdesk's book in step."""

from gateway import ord_status
from gateway.fix import tag
from gateway.fix.message import Message
from gateway.relay.cancels import Cancels
from gateway.relay.context import Context
from gateway.relay.messages import NO_ORDER_ID
from gateway.relay.orders import Order
from gateway.relay.requests import ORDER_DONE, Requests
from gateway.risk import items
from gateway.risk.items import lots


class Outcomes:
    def __init__(self, context: Context, requests: Requests, cancels: Cancels) -> None:
        self._context, self._requests, self._cancels = context, requests, cancels
        self._orders, self._link = context.orders, context.link

    def reported(self, order: Order, step: int, report: Message) -> None:
        kind, status = report.get(tag.EXEC_TYPE), report.get(tag.ORD_STATUS, order.status)
        self._orders.changed(order)
        order.filled = report.get(tag.CUM_QTY, order.filled)
        order.average_price = report.get(tag.AVG_PX, order.average_price)
        final = status in ord_status.FINAL or (
            status == ord_status.DONE_FOR_DAY and self._is_for_the_day(order)
        )
        if order.state == "done" and (final or not self._reopen(order, report)):
            return
        order.status = status
        if (order_id := report.get(tag.ORDER_ID, NO_ORDER_ID)) not in (order.order_id, NO_ORDER_ID):
            self._orders.note_order_id(order, order_id)
        replaced = kind == ord_status.REPLACED and step and step == order.replacing
        if replaced:
            order.current, order.entry = order.replacing, order.replacement
            order.replacing, order.replacement, order.maybe_lost = 0, b"", False
        if final:
            self.end(order, status)
            return
        if kind in ord_status.RESTATING or (kind == ord_status.REPLACED and self._differs(order, report)):
            self._restate(order, report)
        if replaced or (order.state == "sent" and status != ord_status.PENDING_NEW):
            order.state = "working"
            if order.cancel_reason:
                self._cancels.send_if_overtaken(order)
            elif order.waiting:
                self._requests.go_on(order)

    def replace_refused(self, order: Order) -> None:
        order.replacing, order.replacement = 0, b""
        self._orders.changed(order)
        if order.state != "done":
            self._link.book(items.modify_rejected(order.id, order.member))
            self._cancels.send_if_overtaken(order)
            self._requests.go_on(order)

    def presume_done(self, order: Order, status: str) -> None:
        """The venue has said so only in refusing a request, and may send no report."""
        self.end(order, status, presumed=True)
        if status != ord_status.FILLED and order.cancel_reason:
            self._context.writer.report(
                self._context.clients[order.client], order, status, order.cancel_reason
            )

    def end(self, order: Order, status: str, *, presumed: bool = False) -> None:
        order.status, order.presumed_done = status, presumed
        self._orders.close(order)
        self._cancels.unconfirmed.pop(order.id, None)
        if order.waiting:
            self._requests.withdraw(order, ORDER_DONE)
        if order.replacing and order.maybe_lost:
            self._context.refuse_stored(order, order.replacement, ORDER_DONE)
        # After a last fill too: Riskdesk may count a replace that never took effect.
        self._link.book(items.cancel(order.id, order.member))

    def book_as_working(self, order: Order, quantity: int | None = None) -> None:
        context = self._context
        entry, party = context.parse(order, order.entry), context.parties[order.client]
        item = context.reader.add(entry, order.id, party, quantity)
        self._link.book(item | {"member": order.member, "gateway": context.name, "observed": True})

    def _reopen(self, order: Order, report: Message) -> bool:
        """Only a presumption can be wrong, or a trade be taken back. Any other report is just an old one."""
        leaves = lots(report.get(tag.LEAVES_QTY))
        is_news = order.presumed_done or report.get(tag.EXEC_TYPE) in ord_status.RESTATING
        if not (leaves and is_news and order.client in self._context.clients):
            return False
        self._orders.reopen(order)
        self.book_as_working(order, leaves)
        if order.cancel_reason:
            self._cancels.send(order)
        return True

    def _restate(self, order: Order, report: Message) -> None:
        """With a replace under way, the server's count stays that of the replace."""
        leaves = lots(report.get(tag.LEAVES_QTY))
        if leaves and not (order.replacing or order.deleted or self._requests.is_under_way(order)):
            self._link.book(self._context.reader.restatement(report, order.id, order.member, leaves))

    def _differs(self, order: Order, report: Message) -> bool:
        field = self._context.reader.quantity
        return field in report and lots(report[field]) != lots(
            self._context.parse(order, order.entry).get(field)
        )

    def _is_for_the_day(self, order: Order) -> bool:
        return not self._context.reader.outlasts_the_day(self._context.venue.parse(order.entry))
