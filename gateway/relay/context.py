"""What the parts of the relay share."""

from collections import Counter
from dataclasses import dataclass, field

from gateway.config import Client
from gateway.fix.connection import Engine
from gateway.fix.message import Message
from gateway.fix.session import Session
from gateway.relay.messages import Writer
from gateway.relay.orders import Order, Orders
from gateway.risk.items import ItemReader
from gateway.risk.link import RiskLink


@dataclass
class Context:
    name: str
    engine: Engine
    link: RiskLink
    orders: Orders
    reader: ItemReader
    writer: Writer
    venue: Session
    clients: dict[str, Session]
    parties: dict[str, Client]
    refusals: Counter[str] = field(default_factory=Counter)

    def parse(self, order: Order, raw: bytes) -> Message:
        return self.clients[order.client].parse(raw)

    def refuse(self, order: Order, request: Message, text: str) -> None:
        self.refuse_client(self.clients[order.client], request, text, order)

    def refuse_stored(self, order: Order, raw: bytes, text: str) -> None:
        self.refuse(order, self.parse(order, raw), text)

    def refuse_client(self, client: Session, request: Message, text: str, order: Order | None = None) -> None:
        self.refusals[text.partition(":")[0]] += 1
        self.writer.refuse(client, request, order, text)
