"""A CM's stops of single traders are suspended when their member leaves it, and restored when it returns."""

from typing import Any

from sqlalchemy import Table, delete, select

from backend.core.hooks import reacts_to
from backend.core.transaction import Transaction
from backend.features.pretrade.deletion import delete_orders_of_trader
from backend.features.pretrade.directory import STOPS
from backend.features.pretrade.tables import suspended_trader_stops, trader_stops
from domain.events import Event, EventDraft, Severity


@reacts_to("clearer_left")
def suspend_stops(tx: Transaction, event: Event) -> None:
    clearer = (event.before or {})["clearer"]
    stops = _take_from(trader_stops, tx, event.member, clearer)
    tx.upsert(suspended_trader_stops, stops)
    for stop in stops:
        released = EventDraft(
            type="trader_released",
            text=f"The stop of trader {stop['trader']} fell away with clearer {clearer}",
            member=event.member,
            detail={"trader": stop["trader"], "by": clearer, "reason": "change of clearer"},
            audience=event.audience,
        )
        tx.emit(released)


@reacts_to("clearer_joined")
def restore_stops(tx: Transaction, event: Event) -> None:
    for stop in _take_from(suspended_trader_stops, tx, event.member, (event.after or {})["clearer"]):
        _restore(tx, stop)


def _restore(tx: Transaction, stop: dict[str, Any]) -> None:
    member, trader, clearer, reason = stop["member"], stop["trader"], stop["stopped_by"], stop["reason"]
    event = EventDraft(
        type="trader_stopped",
        text=f"The stop of trader {trader} by {clearer} was never released, and holds again: {reason}",
        severity=Severity.WARNING,
        alert=True,
        member=member,
        detail={"trader": trader, "by": clearer, "reason": reason},
    )
    tx.upsert(trader_stops, [stop | {"version": tx.emit(event)}])
    delete_orders_of_trader(tx, member, trader)


def _take_from(table: Table, tx: Transaction, member: str | None, clearer: str) -> list[dict[str, Any]]:
    """Deletes this clearer's stops from the table, and returns them."""
    theirs = (table.c.member == member) & (table.c.stopped_by == clearer)
    columns = (table.c[column.name] for column in suspended_trader_stops.c)
    stops = [row._asdict() for row in tx.rows(select(*columns).where(theirs).order_by(table.c.trader))]
    if stops:
        tx.execute(delete(table).where(theirs))
        tx.touch(STOPS)
    return stops
