"""Working orders, and the other entries that the gate remembers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from domain.pretrade.actions import Refused

ACCOUNT_CLASSES = {"A": "agent", "P": "principal", "M": "market maker"}

COUNTERS = ("volume", "delta_long", "delta_short", "vega_long", "vega_short")
VOLUME, DELTA_LONG, DELTA_SHORT, VEGA_LONG, VEGA_SHORT = range(len(COUNTERS))

# The book counters that an order feeds, by side and by put or call. A future is neither.
EXPOSURE: dict[str, dict[str, tuple[int, ...]]] = {
    "buy": {
        "": (VOLUME, DELTA_LONG),
        "call": (VOLUME, DELTA_LONG, VEGA_LONG),
        "put": (VOLUME, DELTA_SHORT, VEGA_LONG),
    },
    "sell": {
        "": (VOLUME, DELTA_SHORT),
        "call": (VOLUME, DELTA_SHORT, VEGA_SHORT),
        "put": (VOLUME, DELTA_LONG, VEGA_SHORT),
    },
}

IN_THE_BOOK = frozenset({"order", "quote"})
"""The kinds that pre-trade limits cover, and that a limit's delete flag removes."""
DELETED_ON_HALT = IN_THE_BOOK | {"block_auction"}
"""Pending off-book trades and give-ups outlast a halt."""


@dataclass(slots=True)
class Order:
    """An order, a quote, a block-auction entry, or a pending off-book trade or give-up.

    Text that does not apply is empty. `subgroup` is the trader's at entry, so that an order leaves
    the counters that it entered.
    """

    id: str
    member: str
    trader: str
    subgroup: str
    product: str
    account: str
    side: str
    quantity: int
    put_call: str
    tsl_type: str
    kind: str
    entered_ms: int
    contract: str = ""
    good_for_day: bool = True
    persistent: bool = True
    counterparty: str = ""
    trade_date: date | None = None


class WorkingOrders:
    """Entries by ID, then by member: members choose their own IDs, and a cancel may name no member."""

    def __init__(self, orders: Iterable[Order] = ()) -> None:
        self.by_id: dict[str, dict[str, Order]] = {}
        for order in orders:
            self.add(order)

    def __iter__(self) -> Iterator[Order]:
        return (order for namesakes in self.by_id.values() for order in namesakes.values())

    def check_new(self, order: Order) -> None:
        if order.member in self.by_id.get(order.id, ()):
            raise Refused("duplicate_order", f"{order.member} already has a working order {order.id}")

    def add(self, order: Order) -> None:
        if namesakes := self.by_id.get(order.id):
            namesakes[order.member] = order
        else:
            self.by_id[order.id] = {order.member: order}

    def remove(self, order: Order) -> None:
        namesakes = self.by_id[order.id]
        del namesakes[order.member]
        if not namesakes:
            del self.by_id[order.id]

    def named(self, order_id: str) -> Iterable[Order]:
        namesakes = self.by_id.get(order_id)
        return namesakes.values() if namesakes else ()
