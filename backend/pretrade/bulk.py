"""Statements on a thousand rows at a time, where SQLAlchemy would cost more per row than the checks."""

import json
from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import Table

from backend.session import Session
from backend.transaction import Transaction

Values = Sequence[Any]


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


def insert(tx: Transaction, table: Table, rows: list[tuple[Any, ...]], *, replace: bool = False) -> None:
    """Each row has every column, in the table's order."""
    names = table.c.keys()
    sql = f"INSERT INTO {table.name} ({', '.join(names)}) VALUES ({', '.join('?' * len(names))})"
    if replace:
        key = table.primary_key.columns.keys()
        changes = ", ".join(f"{name} = excluded.{name}" for name in names if name not in key)
        sql += f" ON CONFLICT ({', '.join(key)}) DO UPDATE SET {changes}"
    _for_each(tx, sql, rows)


def update(tx: Transaction, table: Table, names: Sequence[str], rows: list[tuple[Any, ...]]) -> None:
    """Each row has the values of `names`, then the primary key."""
    changes = ", ".join(f"{name} = ?" for name in names)
    _for_each(tx, f"UPDATE {table.name} SET {changes} WHERE {_by_key(table)}", rows)


def delete(tx: Transaction, table: Table, keys: list[tuple[Any, ...]]) -> None:
    _for_each(tx, f"DELETE FROM {table.name} WHERE {_by_key(table)}", keys)


def _by_key(table: Table) -> str:
    return " AND ".join(f"{column.name} = ?" for column in table.primary_key)


def _for_each(tx: Transaction, sql: str, rows: list[tuple[Any, ...]]) -> None:
    if rows:
        tx.connection.exec_driver_sql(sql if tx.desk.database.is_sqlite else sql.replace("?", "%s"), rows)
