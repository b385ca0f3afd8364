"""Orders that have ended, and the IDs of fills. They are kept in tables, through the next business day.

A day has too many of them for memory, and they are read only when a report names no working order.
"""

import asyncio
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date

from fastapi.concurrency import run_in_threadpool
from msgspec import structs
from sqlalchemy import select

from backend.core.backend import Backend
from backend.core.hooks import periodic_job, service
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db import bulk_sql
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Changes, order_texts, parse_orders
from backend.features.pretrade.replica import Replica
from backend.features.pretrade.tables import ended_orders, executions
from domain.calendar import add_business_days
from domain.pretrade.orders import Order

ARCHIVE_SECONDS = 3
SLICE, SLICES_AT_A_TIME = 2_000, 100


def orders_named(session: Session, ids: Collection[str]) -> list[Order]:
    """The latest of each member's."""
    if not ids:
        return []
    rows = bulk_sql.select_among(session.connection, ended_orders, "id", ids, _is_recent(session))
    latest = {(id, member): text for _, id, member, text in sorted(map(tuple, rows))}
    return parse_orders(latest.values())


def executions_at(session: Session, keys: Collection[str]) -> dict[str, int]:
    if not keys:
        return {}
    rows = bulk_sql.select_among(session.connection, executions, "execution", keys, _is_recent(session))
    return {key: lots for _, key, lots in sorted(map(tuple, rows))}


def save_executions(tx: Transaction, lots: Mapping[str, int], pause: Callable[[], None]) -> None:
    day = tx.head.business_day.toordinal()
    rows = [(day, *each) for each in lots.items()]
    for start in range(0, len(rows), SLICE):
        bulk_sql.upsert(tx.connection, executions, rows[start : start + SLICE])
        pause()


@service
async def keep_archiving(backend: Backend) -> None:
    while True:
        await asyncio.sleep(ARCHIVE_SECONDS)
        await run_in_threadpool(archive_ended_orders, backend)


def archive_ended_orders(backend: Backend) -> None:
    """Moves ended orders out of the journal, once no gateway's confirmation is awaited.

    Many at a time and in the order of their IDs, they dirty a fraction of the pages that single rows would.
    """
    Replica.of(backend).load(backend)
    with backend.reading() as session:
        ids = sorted({order.id for order in _settled(session, Journal.of(session).ended())})
    for start in range(0, len(ids), SLICE):
        with backend.writing(urgent=False) as tx:
            orders = _settled(tx, Journal.of(tx).orders_named(ids[start : start + SLICE]))
            day, keys = tx.head.business_day.toordinal(), [(each.terms.member, each.id) for each in orders]
            texts = order_texts(orders)
            rows = [(day, id, member, text) for (member, id), text in zip(keys, texts, strict=True)]
            bulk_sql.upsert(tx.connection, ended_orders, rows)
            Journal.append(tx, Changes(gone=keys))


@periodic_job
def forget_old_days(backend: Backend) -> None:
    for table in (ended_orders, executions):
        for _ in range(SLICES_AT_A_TIME):
            with backend.reading() as session:
                too_old = table.c.day < _previous_day(session).toordinal()
                if session.row(select(table).where(too_old).limit(1)) is None:
                    break
            with backend.writing(urgent=False) as tx:
                tx.execute(bulk_sql.delete_some(table, too_old, SLICE))


def _settled(session: Session, orders: Iterable[Order]) -> list[Order]:
    """Those that have ended, and whose confirmation has come or is no longer awaited."""
    previous, settled = _previous_day(session), []
    for order in orders:
        if ended := order.ended:
            if not (ended.unconfirmed and order.is_outstanding):
                settled.append(order)
            elif ended.day < previous:
                settled.append(structs.replace(order, ended=structs.replace(ended, unconfirmed=0)))
    return settled


def _previous_day(session: Session) -> date:
    return add_business_days(session.head.business_day, -1)


def _is_recent(session: Session) -> str:
    return f"day IN ({_previous_day(session).toordinal()}, {session.head.business_day.toordinal()})"
