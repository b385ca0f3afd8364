"""The working orders that the caller sees, the newest first."""

from functools import cache
from operator import attrgetter

from backend.pretrade.journal import Journal
from backend.pretrade.listings import not_among, parties_of, window, words_of
from backend.schema import from_microseconds
from backend.session import Session
from domain.pretrade.orders import Order, Terms
from domain.pretrade.views import Listing, OrderView, Page

_ENTERED = attrgetter("entered_ms")
_SORTABLE = {
    **{name: attrgetter(name) for name in ("id", "quantity", "entered_ms")},
    **{name: attrgetter(f"terms.{name}") for name in Terms._fields},
    "entered_at": _ENTERED,
}
_SEARCHED = attrgetter("member", "trader", "product", "contract", "side", "put_call", "kind")


def order_page(session: Session, listing: Listing) -> Page[OrderView]:
    orders = Journal.of(session).orders_of(parties_of(session, listing))
    if words := words_of(listing):
        left_for_the_id = cache(lambda terms: not_among(words, *_SEARCHED(terms)))
        orders = [each for each in orders if not not_among(left_for_the_id(each.terms), each.id)]
    orders.sort(key=attrgetter("entered_ms", "id"), reverse=True)
    if by := listing.sort_by(_SORTABLE):
        orders.sort(key=by, reverse=listing.descending)
    return Page[OrderView](items=list(map(_view, window(orders, listing))), total=len(orders))


def _view(order: Order) -> OrderView:
    terms = {name: None if value == "" else value for name, value in order.terms._asdict().items()}
    entered_at = from_microseconds(order.entered_ms * 1000)
    return OrderView.model_validate(
        terms | {"id": order.id, "quantity": order.quantity, "entered_at": entered_at}
    )
