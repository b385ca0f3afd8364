"""Working orders and recent refusals by trader, which show a runaway algorithm."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import func, select

from backend.core.session import Party, Session
from backend.features.pretrade import store
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.queries.listing import (
    missing_words,
    parties_of,
    window,
    words_of,
    yielding_to_commands,
)
from backend.features.pretrade.tables import refusals, trader_stops
from backend.features.tsl.journal import current_book
from domain.pretrade.orders import DELETED_ON_HALT
from domain.pretrade.views import Listing, Page, TraderStop, TraderView
from domain.tsl.edits import Trader

RECENT_MS = 60_000

Key = tuple[str, str]


class _Line(NamedTuple):
    """A light row for filtering and sorting. Views are built only for the requested page."""

    member: str
    trader: str
    subgroup: str
    status: str
    orders: int
    lots: int
    refusals: int


def trader_page(session: Session, listing: Listing) -> Page[TraderView]:
    """Stopped traders first, then those with the most lots working."""
    stops: dict[Key, list[TraderStop]] = defaultdict(list)
    versions: dict[Key, int] = {}
    for row in session.rows(select(trader_stops).order_by(trader_stops.c.version)):
        key = row.member, row.trader
        stops[key].append(TraderStop(by=row.stopped_by, user=row.user_id, at=row.at, reason=row.reason))
        versions[key] = row.version
    words = words_of(listing)
    lines = [
        line
        for line in yielding_to_commands(session, _lines(session, listing, stops))
        if not missing_words(words, *line[:4])
    ]
    lines.sort(key=lambda line: (line.status != "STOPPED", -line.lots, line))
    if by := listing.sort_by({name: attrgetter(name) for name in _Line._fields}):
        lines.sort(key=by, reverse=listing.descending)
    items = []
    for line in window(lines, listing):
        key = line.member, line.trader
        details = {"subgroup": line.subgroup or None, "stops": stops[key], "version": versions.get(key, 0)}
        items.append(TraderView.model_validate(line._asdict() | details))
    return Page[TraderView](items=items, total=len(lines))


def _lines(session: Session, listing: Listing, stopped: Container[Key]) -> Iterator[_Line]:
    parties = parties_of(session, listing)
    book, working, refused = current_book(session), _working(session, parties), _refused(session)
    for party in parties.values():
        for trader in book.participant(party.id).traders.values():
            key = party.id, trader.user
            status = _status(party, trader, stopped=key in stopped)
            yield _Line(*key, trader.subgroup or "", status, *working.get(key, (0, 0)), refused.get(key, 0))


def _status(party: Party, trader: Trader, *, stopped: bool) -> str:
    if stopped:
        return "STOPPED"
    if party.status == "HALT":
        return "HALT"
    return "ACTIVE" if trader.enabled else "DISABLED"


def _working(session: Session, members: Iterable[str]) -> dict[Key, tuple[int, int]]:
    quantities: dict[Key, list[int]] = defaultdict(list)
    for order in yielding_to_commands(session, Journal.of(session).orders_of(members)):
        if order.terms.kind in DELETED_ON_HALT:
            quantities[order.terms.member, order.terms.trader].append(order.quantity)
    return {key: (len(own), sum(own)) for key, own in quantities.items()}


def _refused(session: Session) -> dict[Key, int]:
    key = refusals.c["organisation", "trader"]
    recent = refusals.c.at_ms > store.milliseconds(session.now) - RECENT_MS
    counts = select(*key, func.count()).where(recent, session.in_view(refusals.c.organisation)).group_by(*key)
    return {(member, trader): count for member, trader, count in session.rows(counts)}
