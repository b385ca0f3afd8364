"""Loads the gate's reference data, each part cached until its topic is touched."""

from collections.abc import Iterable

from sqlalchemy import select

from backend.core.session import Session
from backend.db.tables import HALTED_OR_SLOWED, members
from backend.features.default.cases import closing_only
from backend.features.pretrade.tables import contracts, overrides, sweeps, trader_stops
from backend.features.tsl.journal import current_book
from domain.base import HOUSE
from domain.pretrade.controls import Override
from domain.pretrade.directory import Directory, MemberStatus, Sweep

STOPS, CONTRACTS = "pretrade_trader_stops", "pretrade_contracts"
SWEEPS, OVERRIDES = "pretrade_sweeps", "pretrade_overrides"

# For each organisation, the members that it sees.
Statuses = dict[str, dict[str, MemberStatus]]

_RESTRICTED = select(*members.c["id", "clearer", "status", "delay_ms"]).where(HALTED_OR_SLOWED)


def overrides_in_force(session: Session, now_ms: int) -> list[Override]:
    return [each for each in session.cached(OVERRIDES, _overrides) if now_ms < each.expires_ms]


def load_directory(session: Session) -> Directory:
    viewer = HOUSE if session.caller.is_house else session.caller.organisation
    return Directory(
        members=session.cached("members", _member_statuses).get(viewer, {}),
        book=current_book(session),
        today=session.head.business_day,
        stopped_traders=session.cached(STOPS, stopped_traders),
        deactivated=session.cached(CONTRACTS, deactivated_contracts),
        closing_only=frozenset(closing_only(session)),
        sweeps=session.cached(SWEEPS, _sweeps),
    )


def stopped_traders(session: Session) -> set[tuple[str, str]]:
    return {(row.member, row.trader) for row in session.rows(select(trader_stops))}


def deactivated_contracts(session: Session) -> set[tuple[str, str]]:
    return {(row.product, row.contract) for row in session.rows(select(contracts))}


def _overrides(session: Session) -> list[Override]:
    return [Override._make(row) for row in session.rows(select(*overrides.c[Override._fields]))]


def _sweeps(session: Session) -> dict[tuple[str, str], Sweep]:
    return {(row.member, row.trader): Sweep(row.tick, row.cause) for row in session.rows(select(sweeps))}


def _member_statuses(session: Session) -> Statuses:
    """Each stop makes this run under the write lock, so it reads only the members that are restricted."""
    statuses = dict(session.cached("roster", _unrestricted))
    for viewer, changed in _by_viewer(
        (row.id, MemberStatus(row.status == "HALT", row.delay_ms, row.clearer))
        for row in session.rows(_RESTRICTED)
    ).items():
        statuses[viewer] = statuses.get(viewer, {}) | changed
    return statuses


def _unrestricted(session: Session) -> Statuses:
    rows = session.rows(select(members.c.id, members.c.clearer))
    return _by_viewer((member, MemberStatus(False, 0, clearer)) for member, clearer in rows)


def _by_viewer(found: Iterable[tuple[str, MemberStatus]]) -> Statuses:
    statuses: Statuses = {}
    for member, status in found:
        for viewer in (HOUSE, member, status.clearer or member):
            statuses.setdefault(viewer, {})[member] = status
    return statuses
