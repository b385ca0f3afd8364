"""The relay's orders, and their place in the store.

An order keeps one ID for life, such as `K3F9QZ-17`. That is its ID in Riskdesk, and its first ClOrdID at
the venue. Each later request is a numbered step, and has a ClOrdID such as `K3F9QZ-17-2`. The letters are
drawn when the store is made, so that IDs do not recur even if a store is lost.
"""

import secrets
from collections.abc import Callable
from typing import Literal

from msgspec import Struct, msgpack

from gateway import ord_status
from gateway.fix.store import PRUNED_AT_ONCE, Store

NAMES_KEPT = 20
_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"
_TABLES = (
    "CREATE TABLE IF NOT EXISTS orders (number INTEGER PRIMARY KEY, done_at REAL, record BLOB)",
    "CREATE INDEX IF NOT EXISTS open_orders ON orders (number) WHERE done_at IS NULL",
    """CREATE TABLE IF NOT EXISTS cl_ord_ids (
        day INTEGER, client TEXT, cl_ord_id TEXT, number INTEGER,
        PRIMARY KEY (day, client, cl_ord_id)) WITHOUT ROWID""",
)


class CancelAttempt(Struct, array_like=True, gc=False):
    """The gateway's own latest OrderCancelRequest."""

    step: int
    of_step: int
    count: int
    after_ack: bool
    refused: bool = False


class Order(Struct, array_like=True, eq=False, gc=False):
    """It is stored as an array of its fields, so a new field goes last and has a default."""

    number: int
    id: str
    client: str
    member: str
    entry: bytes
    """The client's NewOrderSingle, or the last replace that the venue accepted."""
    names: dict[int, str]
    """The client's ClOrdID for each of its recent steps. The gateway's own cancels have none."""
    state: Literal["unsent", "sent", "working", "done"] = "unsent"
    steps: int = 0
    current: int = 0
    """The step by which the venue knows the order."""
    replacing: int = 0
    """The step of a replace that the venue has not answered, or 0."""
    replacement: bytes = b""
    waiting: list[bytes] = []
    """The client's requests that have not gone to the venue. Only the first can be with the server."""
    accepted: bool = False
    """The server has accepted the first of `waiting`, and a slowdown holds it."""
    order_id: str = ""
    status: str = ord_status.PENDING_NEW
    filled: str = "0"
    average_price: str = "0"
    cancel_reason: str = ""
    """Why the gateway itself cancels it, as the client is told."""
    deleted: bool = False
    """The server waits to hear that it is gone."""
    attempt: CancelAttempt | None = None
    maybe_lost: bool = False
    """Its last add or replace may never have reached the venue, and will not be resent."""
    presumed_done: bool = False
    """The venue did not know it. A later report may yet show that it works."""

    def venue_id(self, step: int) -> str:
        return f"{self.id}-{step}" if step else self.id

    def name(self, step: int) -> str:
        return self.names.get(step) or self.names[self.current]


class Orders:
    """Open orders are in memory. Others are read from the store when a late message names them."""

    def __init__(self, store: Store, now: Callable[[], float]) -> None:
        self._store, self._now = store, now
        store.create(*_TABLES)
        self._prefix: str = store.value("prefix") or "".join(secrets.choice(_LETTERS) for _ in range(6))
        store.set_value("prefix", self._prefix)
        self._last_number: int = store.read("SELECT max(number) FROM orders")[0][0] or 0
        self._pruned_through = 0
        self._encode, self._decode = msgpack.Encoder().encode, msgpack.Decoder(Order).decode
        records = store.read("SELECT record FROM orders WHERE done_at IS NULL ORDER BY number")
        self.open = {order.id: order for order in (self._decode(record) for [record] in records)}
        self._by_name = {
            (each.client, name): each for each in self.open.values() for name in each.names.values()
        }
        self._by_order_id = {each.order_id: each for each in self.open.values() if each.order_id}
        self._changed: dict[int, Order] = {}
        store.before_commit.append(self._save)

    def create(self, client: str, member: str, entry: bytes, name: str, day: int) -> Order | None:
        """None if the client has used this ClOrdID."""
        number = self._last_number + 1
        if not self.claim_name(client, name, day, number):
            return None
        self._last_number = number
        order = Order(number, f"{self._prefix}-{number}", client, member, entry, {0: name}, waiting=[entry])
        self.open[order.id] = self._by_name[client, name] = self._changed[number] = order
        return order

    def claim_name(self, client: str, name: str, day: int, number: int) -> bool:
        """A ClOrdID serves once in a session's day, and not while an open order has it."""
        statement = "INSERT OR IGNORE INTO cl_ord_ids VALUES (?, ?, ?, ?)"
        return (client, name) not in self._by_name and self._store.write(
            statement, day, client, name, number
        ) > 0

    def next_step(self, order: Order, name: str | None = None) -> int:
        order.steps += 1
        if name:
            order.names[order.steps], self._by_name[order.client, name] = name, order
            if len(order.names) > NAMES_KEPT:
                oldest = next(step for step in order.names if step not in (0, order.current, order.replacing))
                self._by_name.pop((order.client, order.names.pop(oldest)), None)
        self.changed(order)
        return order.steps

    def changed(self, order: Order) -> None:
        self._changed[order.number] = order
        self._store.commit_soon()

    def note_order_id(self, order: Order, order_id: str) -> None:
        self._by_order_id.pop(order.order_id, None)
        order.order_id, self._by_order_id[order_id] = order_id, order

    def close(self, order: Order) -> None:
        order.state = "done"
        del self.open[order.id]
        self._by_order_id.pop(order.order_id, None)
        for name in order.names.values():
            self._by_name.pop((order.client, name), None)
        self.changed(order)

    def reopen(self, order: Order) -> None:
        order.state, order.presumed_done, order.attempt = "working", False, None
        self.open[order.id] = self._by_order_id[order.order_id] = order
        self._store.write("UPDATE orders SET done_at = NULL WHERE number = ?", order.number)
        self._by_name.setdefault((order.client, order.name(order.current)), order)
        self.changed(order)

    def is_ours(self, id: str) -> bool:
        prefix, _, number = id.partition("-")
        return prefix == self._prefix and _is_number(number) and int(number) <= self._last_number

    def get(self, id: str) -> Order | None:
        return self.open.get(id) or (self._stored(int(id.partition("-")[2])) if self.is_ours(id) else None)

    def by_venue_id(self, cl_ord_id: str) -> tuple[Order | None, int]:
        """The order, and the step."""
        if order := self.open.get(cl_ord_id):
            return order, 0
        id, _, step = cl_ord_id.rpartition("-")
        return (self.get(id), int(step)) if "-" in id and _is_number(step) else (self.get(cl_ord_id), 0)

    def by_order_id(self, order_id: str) -> Order | None:
        return self._by_order_id.get(order_id)

    def by_name(self, client: str, name: str, day: int) -> Order | None:
        """Among the client's open orders, and those of this day and the last."""
        if order := self._by_name.get((client, name)):
            return order
        query = "SELECT number FROM cl_ord_ids WHERE day IN (?, ?) AND client = ? AND cl_ord_id = ?"
        found = self._store.read(f"{query} ORDER BY day DESC", day, day - 1, client, name)
        return self.get(f"{self._prefix}-{found[0][0]}") if found else None

    def prune(self, before: float, day: int) -> None:
        """Each call looks at the next few. The newest order stays, since the next number follows from it."""
        [[last]] = self._store.read(
            "SELECT max(number) FROM (SELECT number FROM orders WHERE number > ? LIMIT ?)",
            self._pruned_through,
            PRUNED_AT_ONCE,
        )
        self._store.write(
            "DELETE FROM orders WHERE number > ? AND number <= ? AND done_at < ?",
            self._pruned_through,
            min(last or 0, self._last_number - 1),
            before,
        )
        self._pruned_through = last or 0
        self._store.write(
            "DELETE FROM cl_ord_ids WHERE (day, client, cl_ord_id) IN "
            "(SELECT day, client, cl_ord_id FROM cl_ord_ids WHERE day < ? LIMIT ?)",
            day - 2,
            PRUNED_AT_ONCE,
        )

    def _stored(self, number: int) -> Order | None:
        if order := self._changed.get(number):
            return order
        found = self._store.read("SELECT record FROM orders WHERE number = ?", number)
        return self._decode(found[0][0]) if found else None

    def _save(self) -> None:
        if not self._changed:
            return
        changed, self._changed, write = self._changed.values(), {}, self._store.write_many
        rows = [(each.number, self._encode(each)) for each in changed]
        write(
            "INSERT INTO orders VALUES (?, NULL, ?) ON CONFLICT DO UPDATE SET record = excluded.record", rows
        )
        if done := [(self._now(), each.number) for each in changed if each.state == "done"]:
            write("UPDATE orders SET done_at = ? WHERE number = ?", done)


def _is_number(text: str) -> bool:
    return text.isdecimal() and len(text) <= 18
