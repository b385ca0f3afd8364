"""Stores a long list as one compressed row, which takes the write lock no longer than a short one."""

import zlib
from collections.abc import Sequence
from typing import Any

from msgspec import json
from sqlalchemy import Column, Integer, LargeBinary, Row, Select, Table, func, select

from backend.core.session import Session
from backend.core.transaction import Transaction

# Working through more items than this is left to a worker process.
LONG = 1_000
_ROWS_PER_STATEMENT = 200


def columns() -> list[Column[Any]]:
    """What such a table has beside its key."""
    return [Column("size", Integer, nullable=False), Column("packed", LargeBinary, nullable=False)]


def row(items: Sequence[Any], **others: Any) -> dict[str, Any]:
    return others | {"size": len(items), "packed": zlib.compress(json.encode(items), 1)}


def store(tx: Transaction, table: Table, items: Sequence[Any], topic: str, **others: Any) -> None:
    """A staged handler cannot read back what it stored. The table is never copied, not even for a preview."""
    if not tx.is_preview:
        upsert_under_lock(tx, table, row(items, **others), topic)


def upsert_under_lock(tx: Transaction, table: Table, ready: dict[str, Any], topic: str) -> None:
    """Staging gathers a table's rows into few statements, and starts again if the topic changes first."""
    batch: list[dict[str, Any]] | None = tx.memory.get(table)
    if batch is not None and len(batch) < _ROWS_PER_STATEMENT:
        batch.append(ready)
        return
    rows = [ready]
    if not tx.holds_write_lock:
        tx.memory[table] = rows
        tx.touch(topic)

    def write(locked: Transaction) -> None:
        locked.upsert(table, rows)
        locked.touch(topic)

    tx.under_lock(write)


def unpack(stored: Row[*tuple[Any, ...]] | None) -> list[Any]:
    items: list[Any] = json.decode(zlib.decompress(stored.packed)) if stored else []
    return items


def total_size(session: Session, query: Select[*tuple[Any, ...]]) -> int:
    return int(session.scalar(select(func.sum(query.subquery().c.size))) or 0)


def rows_for_request(session: Session, query: Select[*tuple[Any, ...]]) -> Sequence[Row[*tuple[Any, ...]]]:
    """For a route: if the lists are long, the request goes on in a worker process."""
    if total_size(session, query) > LONG:
        session.resources.continue_in_worker("reports")
    return session.rows(query)
