"""Working orders, and the other entries that the gate remembers."""

import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from msgspec import Struct

from domain.pretrade.actions import Refused
from domain.tsl.edits import TslType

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


ScopeFields = tuple[str, ...]
"""Member, trader, subgroup, product and account class. They decide which limits cover an order."""


class Terms(NamedTuple):
    """All of an order that a modify cannot change. Text that does not apply is empty.

    `subgroup` is the trader's at entry, so that an order leaves the counters that it entered. Terms and
    orders are stored as arrays of their fields, so a new field goes last and has a default.
    """

    member: str
    trader: str
    subgroup: str
    product: str
    account: str
    side: str
    put_call: str
    tsl_type: TslType
    kind: str
    contract: str = ""
    good_for_day: bool = True
    persistent: bool = True
    counterparty: str = ""
    trade_date: str = ""

    @property
    def scope_fields(self) -> ScopeFields:
        return self[:5]


@lru_cache(maxsize=65_536)
def shared(terms: Terms) -> Terms:
    """Returns one shared copy of equal terms and their strings, so that a batch touches less memory."""
    return Terms._make(interned(terms))


def interned(values: Iterable[Any]) -> tuple[Any, ...]:
    return tuple([sys.intern(value) if type(value) is str else value for value in values])


class Order(Struct, array_like=True, eq=False, gc=False):
    """An order, a quote, a block-auction entry, or a pending off-book trade or give-up."""

    id: str
    terms: Terms
    quantity: int
    entered_ms: int


class WorkingOrders:
    """Indexed by ID alone, since a cancel need not name a member. Members may use the same ID."""

    def __init__(self, orders: Iterable[Order] = ()) -> None:
        self.first: dict[str, Order] = {}
        self._same_id: dict[str, dict[str, Order]] = {}
        for order in orders:
            self.add(order)

    def __iter__(self) -> Iterator[Order]:
        yield from self.first.values()
        for same_id in self._same_id.values():
            yield from same_id.values()

    def get(self, order_id: str, member: str) -> Order | None:
        order = self.first.get(order_id)
        if order is None or order.terms.member == member:
            return order
        return self._same_id.get(order_id, {}).get(member)

    def named(self, order_id: str) -> list[Order]:
        if order_id not in self.first:
            return []
        return [self.first[order_id], *self._same_id.get(order_id, {}).values()]

    def check_new(self, order: Order) -> None:
        if self.get(order.id, order.terms.member):
            raise Refused("duplicate_order", f"{order.terms.member} already has a working order {order.id}")

    def add(self, order: Order) -> None:
        if self.first.setdefault(order.id, order) is not order:
            self._same_id.setdefault(order.id, {})[order.terms.member] = order

    def remove(self, order: Order) -> None:
        order.quantity = 0
        same_id = self._same_id.get(order.id)
        if not same_id:
            del self.first[order.id]
            return
        if self.first[order.id] is order:
            self.first[order.id] = same_id.popitem()[1]
        else:
            del same_id[order.terms.member]
        if not same_id:
            del self._same_id[order.id]
