"""Lets code write to a snapshot without changing the database, and so without the write lock.

Before a statement first writes to a table, the table is copied to a temporary one of the same name, which
hides it from this connection. The copies disappear with the rollback.
"""

import re
from typing import Any

from sqlalchemy import Connection, Table, event

from backend.db.row_changes import RowChanges
from backend.db.schema import metadata

_WRITE = re.compile(r'\s*(INSERT INTO|UPDATE|DELETE FROM) "?(\w+)"?')


class Scratch:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._is_sqlite = connection.dialect.name == "sqlite"
        self._schema = "main" if self._is_sqlite else connection.dialect.default_schema_name
        self._copies: dict[Table, str] = {}
        event.listen(connection, "before_cursor_execute", self._redirect, retval=True)

    def changes(self) -> list[RowChanges]:
        """How the copies differ from the tables in the snapshot."""
        return [
            RowChanges.between(self._connection, table, self._original(table), copy)
            for table, copy in self._copies.items()
        ]

    def _redirect(
        self, _connection: Any, _cursor: Any, sql: str, parameters: Any, *_: Any
    ) -> tuple[str, Any]:
        if write := _WRITE.match(sql):
            table = metadata.tables[write[2]]
            if table not in self._copies:
                self._copies[table] = self._copy(table)
            sql = f"{write[1]} {self._copies[table]}{sql[write.end() :]}"
        return sql, parameters

    def _original(self, table: Table) -> str | None:
        """A table that only grows is too large to copy. Its new rows are kept aside and are not read back."""
        return None if table.info.get("append_only") else f'"{self._schema}".{table.name}'

    def _copy(self, table: Table) -> str:
        original = self._original(table)
        name = table.name if original else f"new_{table.name}"
        columns = ", ".join(
            f'"{each.name}" {each.type.compile(self._connection.dialect)}' for each in table.c
        )
        key = ", ".join(f'"{each.name}"' for each in table.primary_key)
        statements = [f"CREATE TEMPORARY TABLE {name} ({columns}, PRIMARY KEY ({key}))"]
        if original:
            # The comment keeps `_redirect` from matching.
            statements.append(
                f"/* copy */ INSERT INTO {name} SELECT {RowChanges.columns(table)} FROM {original}"
            )
            for index in table.indexes:
                indexed = ", ".join(f'"{each.name}"' for each in index.columns)
                statements.append(f"CREATE INDEX temporary_{index.name} ON {name} ({indexed})")
        for statement in statements:
            self._connection.exec_driver_sql(statement)
        return name
