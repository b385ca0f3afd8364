"""Statements on a thousand rows at a time, where SQLAlchemy would cost more per row than the checks."""

import json
from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any

from sqlalchemy import Table

from backend.session import Session
from backend.transaction import Transaction

Values = Sequence[Any]

_VALUES = "VALUES ..."
# Few sizes, so that the drivers find each statement already prepared.
_CHUNKS = (256, 64, 16, 4, 1)


def select_among(session: Session, table: Table, column: str, wanted: Collection[str]) -> Sequence[Values]:
    """Whole rows, as the driver gives them, whose `column` is one of `wanted`."""
    if not wanted:
        return []
    start = f"SELECT {', '.join(table.c.keys())} FROM {table.name} WHERE {column}"
    if session.desk.database.is_sqlite:
        sql = f"{start} IN (SELECT value FROM json_each(?))"
    else:
        sql = f"{start} = ANY (ARRAY(SELECT json_array_elements_text(%s::json)))"
    return session.connection.exec_driver_sql(sql, (json.dumps(list(wanted)),)).all()


def insert(tx: Transaction, table: Table, rows: Sequence[Values], *, replace: bool = False) -> None:
    """Each row has every column, in the table's order."""
    names = table.c.keys()
    sql = f"INSERT INTO {table.name} ({', '.join(names)}) {_VALUES}"
    if replace:
        key = table.primary_key.columns.keys()
        changes = ", ".join(f"{name} = excluded.{name}" for name in names if name not in key)
        sql += f" ON CONFLICT ({', '.join(key)}) DO UPDATE SET {changes}"
    _in_chunks(tx, sql, rows)


def update(tx: Transaction, table: Table, names: Sequence[str], rows: Sequence[Values]) -> None:
    """Each row has the values of `names`, then the primary key."""
    key = table.primary_key.columns.keys()
    pairs = [f"{name} = given.column{place}" for place, name in enumerate([*names, *key], 1)]
    changes, matching = ", ".join(pairs[: len(names)]), " AND ".join(pairs[len(names) :])
    _in_chunks(tx, f"UPDATE {table.name} SET {changes} FROM ({_VALUES}) AS given WHERE {matching}", rows)


def _in_chunks(tx: Transaction, sql: str, rows: Sequence[Values]) -> None:
    """A statement for each row would hand the interpreter to other threads each time, with the lock held."""
    mark, start = "?" if tx.desk.database.is_sqlite else "%s", 0
    for size in _CHUNKS:
        while len(rows) - start >= size:
            values = ", ".join([f"({', '.join([mark] * len(rows[0]))})"] * size)
            flat = tuple(chain.from_iterable(rows[start : start + size]))
            tx.connection.exec_driver_sql(sql.replace(_VALUES, f"VALUES {values}"), flat)
            start += size
