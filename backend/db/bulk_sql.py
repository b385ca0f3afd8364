"""Raw SQL for many rows at a time, where SQLAlchemy's cost per row would exceed that of the work."""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any

from msgspec import json
from sqlalchemy import ColumnElement, Connection, Delete, LargeBinary, Table, delete, select, tuple_

Values = Sequence[Any]

# Few sizes, so that SQLite finds each statement already prepared.
_CHUNKS = (256, 64, 16, 4, 1)


def select_among(
    connection: Connection, table: Table, column: str, wanted: Collection[str], condition: str = "TRUE"
) -> Sequence[Values]:
    """Whole rows, as the driver gives them, whose `column` is one of `wanted`. `condition` is SQL."""
    if not wanted:
        return []
    start = f"SELECT {', '.join(table.c.keys())} FROM {table.name} WHERE {condition} AND {column}"
    if connection.dialect.name == "sqlite":
        sql = f"{start} IN (SELECT value FROM json_each(?))"
    else:
        sql = f"{start} = ANY (ARRAY(SELECT json_array_elements_text(%s::json)))"
    return connection.exec_driver_sql(sql, (_as_json(wanted),)).all()


def upsert(connection: Connection, table: Table, rows: Sequence[Values], changes: str = "") -> None:
    """Each row has every column, in the table's order. `changes` is SQL for a row whose key exists."""
    if not rows:
        return
    names, key = table.c.keys(), table.primary_key.columns.keys()
    changes = changes or ", ".join(f"{name} = excluded.{name}" for name in names if name not in key)
    start_of_sql = f"INSERT INTO {table.name} ({', '.join(names)})"
    end_of_sql = f"ON CONFLICT ({', '.join(key)}) DO UPDATE SET {changes}"
    if connection.dialect.name != "sqlite":
        # psycopg takes far longer over many parameters than PostgreSQL does over one JSON text.
        values = ", ".join(
            f"decode(given ->> {number}, 'base64')"
            if isinstance(column.type, LargeBinary)
            else f"(given ->> {number})::{column.type.compile(connection.dialect)}"
            for number, column in enumerate(table.c)
        )
        sql = f"{start_of_sql} SELECT {values} FROM jsonb_array_elements(%s::jsonb) AS given {end_of_sql}"
        connection.exec_driver_sql(sql, (_as_json(rows),))
        return
    marks = f"({', '.join('?' * len(names))})"
    # One statement per row would release the GIL each time, while the write lock is held.
    start = 0
    for size in _CHUNKS:
        while len(rows) - start >= size:
            flat = tuple(chain.from_iterable(rows[start : start + size]))
            connection.exec_driver_sql(
                f"{start_of_sql} VALUES {', '.join([marks] * size)} {end_of_sql}", flat
            )
            start += size


def delete_some(table: Table, condition: ColumnElement[bool], at_most: int) -> Delete:
    key = table.primary_key.columns
    return delete(table).where(tuple_(*key).in_(select(*key).where(condition).limit(at_most)))


def _as_json(values: Collection[Any]) -> str:
    return json.encode(list(values)).decode()
