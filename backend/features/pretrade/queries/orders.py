"""The working orders that the caller sees, the newest first."""

from collections.abc import Callable, Iterator
from functools import cache
from heapq import merge
from itertools import islice
from operator import attrgetter
from typing import Any

from msgspec import structs

from backend.core.session import Session
from backend.db.schema import from_microseconds
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.queries.listing import (
    missing_words,
    parties_of,
    window,
    words_of,
    yielding_to_commands,
)
from domain.pretrade.orders import Order, Terms
from domain.pretrade.views import Listing, OrderView, Page

_SORTABLE = {
    **{name: attrgetter(name) for name in ("id", "quantity", "filled", "entered_ms")},
    **{name: attrgetter(f"terms.{name}") for name in Terms.__struct_fields__},
    "entered_at": attrgetter("entered_ms"),
}
_SEARCHED = attrgetter("member", "trader", "product", "contract", "side", "put_call", "kind")

RUN = 2_000
"""Orders to sort at a time. A sort holds the GIL, and a stop must not wait for a long one."""


def order_page(session: Session, listing: Listing) -> Page[OrderView]:
    key, reverse = _order_of(listing)
    in_view = Journal.of(session).orders_of(parties_of(session, listing))
    orders = _matching(words_of(listing), yielding_to_commands(session, in_view))
    runs = []
    while run := sorted(islice(orders, RUN), key=key, reverse=reverse):
        runs.append(run)
    in_order = yielding_to_commands(session, merge(*runs, key=key, reverse=reverse))
    items = list(map(_view, window(in_order, listing)))
    return Page[OrderView](items=items, total=sum(map(len, runs)))


def _order_of(listing: Listing) -> tuple[Callable[[Order], tuple[Any, ...]], bool]:
    by = listing.sort_by(_SORTABLE)
    if by is None:
        return attrgetter("entered_ms", "id"), True
    if listing.descending:
        return lambda order: (by(order), order.entered_ms, order.id), True
    return lambda order: (by(order), -order.entered_ms, order.id), False


def _matching(words: set[str], orders: Iterator[Order]) -> Iterator[Order]:
    left_for_the_id = cache(lambda terms: missing_words(words, *_SEARCHED(terms)))
    return (
        (each for each in orders if not missing_words(left_for_the_id(each.terms), each.id))
        if words
        else orders
    )


def _view(order: Order) -> OrderView:
    terms = {name: None if value == "" else value for name, value in structs.asdict(order.terms).items()}
    entered_at = from_microseconds(order.entered_ms * 1000)
    price = None if order.price is None else str(order.price)
    own = {"id": order.id, "quantity": order.quantity, "filled": order.filled, "price": price}
    return OrderView.model_validate(terms | own | {"entered_at": entered_at})
