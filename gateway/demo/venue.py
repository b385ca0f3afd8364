"""A small venue. Orders rest in its book until they are cancelled, or it is told to fill them."""

import itertools
from collections import deque
from dataclasses import dataclass

from gateway import ord_status
from gateway.fix import msg_type, tag
from gateway.fix.message import Message, pack
from gateway.fix.session import Application, Session

_ECHOED = frozenset({tag.ACCOUNT, tag.SYMBOL, tag.SIDE, tag.ORDER_QTY, tag.PRICE, tag.MATURITY_MONTH_YEAR})


@dataclass
class RestingOrder:
    order_id: str
    entry: Message
    """The NewOrderSingle, or the last replace."""
    filled: int = 0
    status: str = ord_status.NEW

    @property
    def leaves(self) -> int:
        return 0 if self.status in ord_status.FINAL else int(self.entry[tag.ORDER_QTY]) - self.filled


class SimulatedVenue(Application):
    def __init__(self, session: Session) -> None:
        """Requests wait in `queue` until `work` is called."""
        self.session, session.application = session, self
        self.queue: deque[Message] = deque()
        self.book: dict[str, RestingOrder] = {}
        """The working orders, by their present ClOrdID."""
        self.done: dict[str, RestingOrder] = {}
        self._ids = itertools.count(1)

    def on_message(self, session: Session, message: Message) -> None:
        if message.type in (msg_type.NEW_ORDER, msg_type.REPLACE, msg_type.CANCEL):
            self.queue.append(message)

    def work(self, count: int) -> None:
        for _ in range(min(count, len(self.queue))):
            self._handle(self.queue.popleft())

    def fill(self, order: RestingOrder, quantity: int) -> None:
        order.filled += quantity
        order.status = ord_status.PARTIALLY_FILLED if order.leaves else ord_status.FILLED
        price = order.entry.get(tag.PRICE, "1")
        self._report(order, ord_status.TRADE, {tag.LAST_QTY: quantity, tag.LAST_PX: price})

    def _handle(self, request: Message) -> None:
        name, original = request[tag.CL_ORD_ID], request.get(tag.ORIG_CL_ORD_ID, "")
        names: dict[str, object] = {tag.CL_ORD_ID: name, tag.ORIG_CL_ORD_ID: original}
        order = self.book.get(original)
        if request.type == msg_type.NEW_ORDER:
            order = self.book[name] = RestingOrder(f"V{next(self._ids)}", request)
            self._report(order, ord_status.NEW, {})
        elif order and request.type == msg_type.CANCEL:
            order.status = ord_status.CANCELLED
            self._report(order, ord_status.CANCELLED, names)
        elif order and int(request[tag.ORDER_QTY]) > order.filled:
            order.entry, self.book[name] = request, self.book.pop(original)
            self._report(order, ord_status.REPLACED, names)
        else:
            order = order or self.done.get(original)
            refusal = {
                tag.ORDER_ID: order.order_id if order else "NONE",
                tag.ORD_STATUS: order.status if order else ord_status.REJECTED,
                tag.CXL_REJ_RESPONSE_TO: 1 if request.type == msg_type.CANCEL else 2,
                tag.CXL_REJ_REASON: 0 if order else 1,
            }
            self.session.send(msg_type.CANCEL_REJECT, pack(names | refusal))

    def _report(self, order: RestingOrder, kind: str, more: dict[str, object]) -> None:
        name = order.entry[tag.CL_ORD_ID]
        if not order.leaves:
            self.done[name] = self.book.pop(name)
        fields = {
            tag.ORDER_ID: order.order_id,
            tag.CL_ORD_ID: name,
            tag.EXEC_ID: f"E{next(self._ids)}",
            tag.EXEC_TYPE: kind,
            tag.ORD_STATUS: order.status,
            tag.LEAVES_QTY: order.leaves,
            tag.CUM_QTY: order.filled,
            tag.AVG_PX: order.entry.get(tag.PRICE, "1") if order.filled else 0,
        }
        self.session.send(msg_type.EXECUTION_REPORT, pack(fields | more) + order.entry.only(_ECHOED))
