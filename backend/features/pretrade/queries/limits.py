"""The limits that the caller sees: blocked ones first, then the fullest."""

from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import select

from backend.core.session import Party, Session
from backend.features.pretrade import store
from backend.features.pretrade.handlers.limits import may_change
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Counts
from backend.features.pretrade.queries.listing import (
    missing_words,
    parties_of,
    window,
    words_of,
    yielding_to_commands,
)
from backend.features.prices.queries import clock_ms
from domain.pretrade.counters import readings
from domain.pretrade.order_limits import Limit, maintainer
from domain.pretrade.views import LimitListing, LimitView, Page


class _Line(NamedTuple):
    """A light row for filtering and sorting. Views are built only for the requested page."""

    member: str
    party: str
    product: str
    limit_type: str
    key: str
    version: int
    limit: Limit
    counts: Counts
    blocked: bool
    used: float


_SORTABLE = {
    name: attrgetter(name) for name in ("member", "party", "product", "limit_type", "blocked", "used")
}


def limit_page(session: Session, listing: LimitListing) -> Page[LimitView]:
    parties, now_ms = parties_of(session, listing), clock_ms(session)
    lines = [
        line
        for line in session.cached(store.LIMITS, _lines_without_counts)
        if line.member in parties and (listing.order_limits or line.limit_type != "order")
    ]
    stored = Journal.of(session).counts([line.key for line in lines])
    lines = [
        _counted(line, counts, now_ms) if counts and counts != line.counts else line
        for line, counts in yielding_to_commands(session, zip(lines, stored, strict=True))
    ]
    if words := words_of(listing):
        lines = [
            line for line in lines if not missing_words(words, *line[:4], "blocked" if line.blocked else "")
        ]
    lines.sort(key=attrgetter("blocked", "used"), reverse=True)
    if by := listing.sort_by(_SORTABLE):
        lines.sort(key=by, reverse=listing.descending)
    items = [_view(session, line, parties[line.member], now_ms) for line in window(lines, listing)]
    return Page[LimitView](items=items, total=len(lines))


def _lines_without_counts(session: Session) -> list[_Line]:
    """Every limit, as it would be with nothing counted."""
    lines = []
    for limit_type, table in store.TABLES.items():
        for row in yielding_to_commands(session, session.rows(select(table))):
            limit, version = store.limit_of(limit_type, row)
            scope = limit.scope
            heading = scope.member, scope.subgroup + scope.trader, scope.product, limit_type
            state = limit.stored_counts(), False, limit.used(0)
            lines.append(_Line(*heading, store.key_of(limit), version, limit, *state))
    return sorted(lines, key=lambda line: (line.member, store.scope_key(line.limit.scope), line.limit_type))


def _counted(line: _Line, counts: Counts, now_ms: int) -> _Line:
    limit = store.with_counts(line.limit, counts)
    return _Line(*line[:6], limit, counts, limit.blocked, limit.used(now_ms))


def _view(session: Session, line: _Line, party: Party, now_ms: int) -> LimitView:
    scope = line.limit.scope
    where = {name: value or None for name, value in scope._asdict().items()} | {"account": scope.account}
    keeping = {
        "maintainer": maintainer(scope, party.clearer),
        "may_change": may_change(session.caller, scope, party),
    }
    return LimitView.model_validate(
        where | keeping | readings(line.limit, now_ms) | {"version": line.version}
    )
