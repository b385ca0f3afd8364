"""A trader's program. It knows of its orders only what the reports tell it."""

import itertools
from dataclasses import dataclass
from random import Random

from gateway import ord_status
from gateway.fix import msg_type, tag
from gateway.fix.clock import timestamp
from gateway.fix.message import Message, pack
from gateway.fix.session import Application, Session


@dataclass
class OwnOrder:
    name: str
    """Its present ClOrdID."""
    side: str
    order_id: str = ""
    leaves: int = 0
    filled: int = 0


class ScriptedTrader(Application):
    def __init__(self, session: Session, trader: str, random: Random) -> None:
        self.session, self._trader, self._random, session.application = session, trader, random, self
        self.orders: dict[str, OwnOrder] = {}
        """Those that it believes to be open, by their present ClOrdID."""
        self.unanswered: dict[str, OwnOrder] = {}
        """By the ClOrdID of the request."""
        self.position = 0
        self.last_refused = False
        self._names = (f"T{number}" for number in itertools.count(1))

    def add(self, quantity: int) -> str:
        name = next(self._names)
        order = self.orders[name] = OwnOrder(name, self._random.choice("12"))
        self._send(msg_type.NEW_ORDER, name, order, quantity)
        return name

    def replace(self, order: OwnOrder, total_quantity: int) -> None:
        self._send(msg_type.REPLACE, next(self._names), order, total_quantity)

    def cancel(self, order: OwnOrder) -> None:
        self._send(msg_type.CANCEL, next(self._names), order, max(order.leaves + order.filled, 1))

    def on_message(self, session: Session, message: Message) -> None:
        name, kind = message.get(tag.CL_ORD_ID, ""), message.get(tag.EXEC_TYPE)
        if kind == ord_status.TRADE:
            self.position += int(message[tag.LAST_QTY]) * (1 if message[tag.SIDE] == "1" else -1)
        order = self.unanswered.pop(name, None) or self.orders.get(name)
        if message.type != msg_type.EXECUTION_REPORT or order is None or order.name not in self.orders:
            return
        if kind in (ord_status.NEW, ord_status.REJECTED):
            self.last_refused = kind == ord_status.REJECTED
        if kind == ord_status.REPLACED:
            self.orders[name] = self.orders.pop(order.name)
            order.name = name
        order.order_id = message[tag.ORDER_ID]
        order.leaves, order.filled = int(message[tag.LEAVES_QTY]), int(message[tag.CUM_QTY])
        if message[tag.ORD_STATUS] in ord_status.FINAL:
            del self.orders[order.name]

    def _send(self, kind: str, name: str, order: OwnOrder, quantity: int) -> None:
        self.unanswered[name] = order
        fields: dict[str, object] = {
            tag.SENDER_SUB_ID: self._trader,
            tag.CL_ORD_ID: name,
            tag.ORIG_CL_ORD_ID: None if kind == msg_type.NEW_ORDER else order.name,
            tag.ACCOUNT: "A1",
            tag.SYMBOL: "FESX",
            tag.SIDE: order.side,
            tag.ORDER_QTY: quantity,
            tag.TRANSACT_TIME: timestamp(self.session.engine.clock.now()),
        }
        if kind != msg_type.CANCEL:
            away = self._random.randint(1, 20)
            fields |= {tag.ORD_TYPE: 2, tag.PRICE: 5000 + (away if order.side == "2" else -away)}
        self.session.send(kind, pack(fields))
