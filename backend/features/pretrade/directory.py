"""Loads the gate's reference data, each part cached until its topic is touched."""

from sqlalchemy import select

from backend.core.session import Session
from backend.db.tables import members
from backend.features.default.cases import closing_only
from backend.features.pretrade.tables import contracts, overrides, sweeps, trader_stops
from backend.features.tsl.journal import current_book
from domain.pretrade.controls import Override
from domain.pretrade.directory import Directory, MemberStatus, Sweep

STOPS, CONTRACTS = "pretrade_trader_stops", "pretrade_contracts"
SWEEPS, OVERRIDES = "pretrade_sweeps", "pretrade_overrides"


def overrides_in_force(session: Session, now_ms: int) -> list[Override]:
    return [each for each in session.cached(OVERRIDES, _overrides) if now_ms < each.expires_ms]


def load_directory(session: Session) -> Directory:
    statuses, families = session.cached("members", _member_statuses)
    return Directory(
        members=statuses if session.caller.is_house else families.get(session.caller.organisation, {}),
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


def _member_statuses(session: Session) -> tuple[dict[str, MemberStatus], dict[str, dict[str, MemberStatus]]]:
    """The status of every member, and the same grouped by the organisation that sees it."""
    everyone: dict[str, MemberStatus] = {}
    families: dict[str, dict[str, MemberStatus]] = {}
    for member, clearer, status, delay_ms in session.rows(
        select(*members.c["id", "clearer", "status", "delay_ms"])
    ):
        everyone[member] = MemberStatus(status == "HALT", delay_ms, clearer)
        for viewer in filter(None, (member, clearer)):
            families.setdefault(viewer, {})[member] = everyone[member]
    return everyone, families
