"""The messages that the gateway writes itself: its refusals, and its own cancels."""

import secrets
from enum import StrEnum

from gateway import ord_status
from gateway.fix import msg_type, tag
from gateway.fix.clock import Clock, timestamp
from gateway.fix.message import Message, pack, printable
from gateway.fix.rejects import ROUTING, reverse_route
from gateway.fix.session import Session
from gateway.relay.orders import Order
from gateway.risk.items import ItemReader, lots

NO_ORDER_ID = "NONE"
_PARTIES = frozenset({"453", "448", "447", "452", "802", "523", "803"})
_INSTRUMENT = frozenset({"55", "65", "48", "22", "167", "461", "200", "541", "201", "202", "206", "207"})
_ECHOED = _INSTRUMENT | {tag.ACCOUNT, tag.SIDE, tag.ORDER_QTY}


class CancelRejectReason(StrEnum):
    TOO_LATE = "0"
    UNKNOWN_ORDER = "1"
    ALREADY_PENDING = "3"
    DUPLICATE = "6"
    OTHER = "99"


_CANCEL_REJECT_REASONS = {
    "too_late": CancelRejectReason.TOO_LATE,
    "unknown_order": CancelRejectReason.UNKNOWN_ORDER,
    "already_pending": CancelRejectReason.ALREADY_PENDING,
    "duplicate_order": CancelRejectReason.DUPLICATE,
}
# OrdRejReason (103).
_ORDER_REJECT_REASONS = {
    "unknown_product": 1,
    "unknown_order": 5,
    "duplicate_order": 6,
    "unknown_account": 15,
}
_ORDER_REJECT_REASONS |= dict.fromkeys(
    ("tsl", "interval_limit", "book_limit", "order_value", "position_limit"), 3
)


class Writer:
    def __init__(self, reader: ItemReader, clock: Clock) -> None:
        self._clock = clock
        own_tags = {
            reader.product,
            reader.contract,
            reader.put_call,
            reader.account,
            reader.side,
            reader.quantity,
        }
        self._echoed = _ECHOED | own_tags - tag.HEADER
        self._in_a_cancel = self._echoed | _PARTIES | ROUTING | own_tags | {reader.trader}
        self._quantity = reader.quantity

    def refuse(self, client: Session, request: Message, order: Order | None, text: str) -> None:
        """`text` starts with the reason and a colon."""
        reason, name = text.partition(":")[0], request[tag.CL_ORD_ID]
        if request.type in (msg_type.NEW_ORDER, msg_type.STATUS_REQUEST):
            kind = ord_status.REJECTED if request.type == msg_type.NEW_ORDER else ord_status.ORDER_STATUS
            more = {tag.CL_ORD_ID: name, tag.ORD_REJ_REASON: _ORDER_REJECT_REASONS.get(reason, 99)}
            self._report(client, request, None, kind, ord_status.REJECTED, text, more)
            return
        fields = {
            tag.ORDER_ID: (order and order.order_id) or NO_ORDER_ID,
            tag.CL_ORD_ID: name,
            tag.ORIG_CL_ORD_ID: request.get(tag.ORIG_CL_ORD_ID)
            or (order.name(order.current) if order else name),
            tag.ORD_STATUS: order.status if order else ord_status.REJECTED,
            tag.CXL_REJ_RESPONSE_TO: 1 if request.type == msg_type.CANCEL else 2,
            tag.CXL_REJ_REASON: _CANCEL_REJECT_REASONS.get(reason, CancelRejectReason.OTHER),
            tag.TEXT: printable(text),
        }
        client.send(msg_type.CANCEL_REJECT, reverse_route(request) + pack(fields))

    def report(
        self, client: Session, order: Order, kind: str, text: str, request: Message | None = None
    ) -> None:
        """The order as the gateway knows it. With `request`, as the answer to that."""
        names: dict[str, object] = {tag.CL_ORD_ID: order.name(order.current)}
        if request:
            names = {field: request.get(field) for field in (tag.CL_ORD_ID, tag.ORIG_CL_ORD_ID)}
        self._report(client, client.parse(order.entry), order, kind, order.status, text, names)

    def cancel_request(self, client: Session, order: Order, step: int, of_step: int) -> str:
        entry = client.parse(order.replacement if of_step and of_step == order.replacing else order.entry)
        order_id = f"37={order.order_id}\x01" if order.order_id else ""
        return (
            f"{entry.only(self._in_a_cancel)}41={order.venue_id(of_step)}\x0111={order.venue_id(step)}\x01"
            f"{order_id}60={timestamp(self._clock.now())}\x01"
        )

    def _report(
        self,
        client: Session,
        entry: Message,
        order: Order | None,
        kind: str,
        status: str,
        text: str,
        more: dict[str, object],
    ) -> None:
        filled = order.filled if order else "0"
        leaves = (
            0 if status in ord_status.FINAL else (lots(entry.get(self._quantity)) or 0) - (lots(filled) or 0)
        )
        fields = {
            tag.ORDER_ID: (order and order.order_id) or NO_ORDER_ID,
            tag.EXEC_ID: f"RD{secrets.token_hex(8)}",
            tag.EXEC_TYPE: kind,
            tag.ORD_STATUS: status,
            tag.LEAVES_QTY: max(leaves, 0),
            tag.CUM_QTY: filled,
            tag.AVG_PX: order.average_price if order else "0",
            tag.TRANSACT_TIME: timestamp(self._clock.now()),
            tag.TEXT: printable(text),
        }
        # Each field once, even if the request had it twice.
        echoed = {field: value for field, value in entry.items() if field in self._echoed}
        client.send(msg_type.EXECUTION_REPORT, reverse_route(entry) + pack(more | echoed | fields))
