"""Working orders, and the other entries that the gate remembers."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import lru_cache
from typing import Any, Literal

from msgspec import Struct, structs

from domain.pretrade.actions import Price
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


class Terms(Struct, array_like=True, omit_defaults=True, frozen=True, cache_hash=True, gc=False):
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
    account_id: str = ""
    """The whole account, of which `account` is the class."""
    gateway: str = ""
    """The gateway that cancels the order at the venue when it is deleted, and confirms that."""
    legs: tuple[str, ...] = ()
    observed: bool = False
    """It is known from a drop copy."""

    @property
    def scope_fields(self) -> ScopeFields:
        return self.member, self.trader, self.subgroup, self.product, self.account

    @property
    def sign(self) -> int:
        return 1 if self.side == "buy" else -1

    def is_in(self, product: str, contract: str) -> bool:
        """An empty contract stands for all of the product's. A combination is in each of its legs."""
        return product == self.product and contract in ("", self.contract, *self.legs)


@lru_cache(maxsize=65_536)
def shared(terms: Terms) -> Terms:
    """Returns one shared copy of equal terms and their strings, so that a batch touches less memory."""
    return Terms(*interned(structs.astuple(terms)))


def interned(values: Iterable[Any]) -> tuple[Any, ...]:
    return tuple([sys.intern(value) if type(value) is str else value for value in values])


Cause = Literal["halt", "limit_breach", "trader_stop", "market_reset", "end_of_day", "contract_deactivated"]
"""Why Riskdesk deletes an order."""

NOT_YET_LOGGED = -1


class Ending(Struct, array_like=True, omit_defaults=True, frozen=True, gc=False):
    """Why and when an order stopped working."""

    cause: Cause | Literal["cancelled", "filled", "replaced"]
    day: date
    tick: int
    """The write in which it happened."""
    unconfirmed: int = 0
    """The `seq` of the deletion's event, until the order's gateway confirms the cancel."""
    successor: str = ""
    """If the order was replaced, the ID under which to look for it."""


class Order(Struct, array_like=True, omit_defaults=True, gc=False):
    """An order, a quote, a block-auction entry, or a pending off-book trade or give-up."""

    id: str
    terms: Terms
    quantity: int
    """What is working. Once the order has ended, what would work if the venue still had it."""
    entered_ms: int
    price: Price | None = None
    filled: int = 0
    former: tuple[str, int, Price | None] | None = None
    """The ID, quantity and price that hold again if the venue refuses the last modify."""
    first_id: str = ""
    """Set once the order has been replaced under a new ID."""
    ended: Ending | None = None

    @property
    def is_outstanding(self) -> bool:
        """It is deleted, and its gateway has not confirmed that the venue has cancelled it."""
        return bool(self.ended and self.ended.unconfirmed and self.terms.gateway)


def quantities_by_terms(orders: Iterable[Order]) -> dict[Terms, list[int]]:
    quantities = defaultdict(list)
    for order in orders:
        quantities[order.terms].append(order.quantity)
    return quantities


class OrderIndex:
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

    def named(self, *ids: str) -> list[Order]:
        """Every member's orders with these IDs."""
        found = list(filter(None, map(self.first.get, ids)))
        for order_id in self._same_id.keys() & ids if self._same_id else ():
            found += self._same_id[order_id].values()
        return found

    def add(self, order: Order) -> None:
        """It takes the place of any order of its member that has the same ID."""
        first = self.first.setdefault(order.id, order)
        if first is order:
            return
        if first.terms.member == order.terms.member:
            self.first[order.id] = order
        else:
            self._same_id.setdefault(order.id, {})[order.terms.member] = order

    def remove(self, order: Order) -> None:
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
