"""The rows by which a table differs from a copy of it, in a form that is quick to write to the table."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, exc

ROWS_PER_STATEMENT = 500


class RowsChanged(Exception):
    """Another writer has changed one of the same rows since the copy was made."""


class RowChanges(NamedTuple):
    """An updated row is in both lists. Rows are tuples on SQLite, and row literals on PostgreSQL."""

    table: Table
    removed: Sequence[Any]
    added: Sequence[Any]

    @staticmethod
    def columns(table: Table) -> str:
        return ", ".join(f'"{each.name}"' for each in table.c)

    @classmethod
    def between(cls, connection: Connection, table: Table, original: str | None, copy: str) -> "RowChanges":
        is_sqlite = connection.dialect.name == "sqlite"
        row = cls.columns(table) if is_sqlite else f"ROW({cls.columns(table)})::text"

        def only_in(first: str, second: str | None) -> list[Any]:
            sql = f"SELECT {row} FROM {first}" + (f" EXCEPT SELECT {row} FROM {second}" if second else "")
            return [tuple(each) if is_sqlite else each[0] for each in connection.exec_driver_sql(sql)]

        return cls(table, only_in(original, copy) if original else [], only_in(copy, original))

    def write(self, connection: Connection, tick: int, between_statements: Callable[[], None]) -> None:
        """A column named `tick` gets the tick of this write, in place of the snapshot's."""
        is_sqlite = connection.dialect.name == "sqlite"
        delete, insert = self._for_sqlite(tick) if is_sqlite else self._for_postgres(tick)
        for sql, rows in (delete, self.removed), (insert, self.added):
            for start in range(0, len(rows), ROWS_PER_STATEMENT):
                between_statements()
                some = list(rows[start : start + ROWS_PER_STATEMENT])
                try:
                    written = connection.exec_driver_sql(sql, some if is_sqlite else (some,)).rowcount
                except exc.IntegrityError:
                    raise RowsChanged from None
                if written != len(some):
                    raise RowsChanged

    def _for_sqlite(self, tick: int) -> tuple[str, str]:
        table = self.table
        same = " AND ".join(f'"{each.name}" IS ?' for each in table.c)
        values = ", ".join(f"coalesce({tick}, ?)" if each.name == "tick" else "?" for each in table.c)
        return (
            f"DELETE FROM {table.name} WHERE {same}",
            f"INSERT INTO {table.name} ({self.columns(table)}) VALUES ({values})",
        )

    def _for_postgres(self, tick: int) -> tuple[str, str]:
        table = self.table
        given = f"unnest(%b::text[]::{table.name}[]) AS given"
        same = " AND ".join(f'stored."{each.name}" = given."{each.name}"' for each in table.primary_key)
        values = ", ".join(str(tick) if each.name == "tick" else f'"{each.name}"' for each in table.c)
        return (
            f"DELETE FROM {table.name} AS stored USING {given} WHERE {same} AND stored::text = given::text",
            f"INSERT INTO {table.name} ({self.columns(table)}) SELECT {values} FROM {given}",
        )
