"""For the few statements that every order runs. SQLAlchemy takes several times as long as SQLite does."""

import sqlite3
from collections import namedtuple
from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import Connection, Dialect, Insert, Select, Update, exc

Statement = Select[*tuple[Any, ...]] | Insert | Update
Convert = Callable[[Any], Any] | None

# Set in `connection.info` while every statement must go through SQLAlchemy.
UNPREPARED = "unprepared"


class Prepared:
    """On SQLite it is compiled once and given straight to the driver. Every parameter must be passed."""

    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        # The names of the parameters decide which columns an insert or an update writes.
        self._compiled: dict[tuple[str, ...], _Compiled] = {}

    def run(self, connection: Connection, /, **parameters: Any) -> Sequence[Any]:
        if connection.dialect.name != "sqlite" or UNPREPARED in connection.info:
            result = connection.execute(self._statement, parameters)
            return result.all() if result.returns_rows else []
        names = tuple(parameters)
        if names not in self._compiled:
            self._compiled[names] = _Compiled(self._statement, connection.dialect, names)
        return self._compiled[names].run(connection, parameters)

    def first(self, connection: Connection, /, **parameters: Any) -> Any:
        return next(iter(self.run(connection, **parameters)), None)


class _Compiled:
    def __init__(self, statement: Statement, dialect: Dialect, names: Sequence[str]) -> None:
        compiled = statement.compile(dialect=dialect, column_keys=names)
        columns = statement.selected_columns.items() if isinstance(statement, Select) else []
        self._sql = str(compiled)
        self._given: list[tuple[str, Convert]] = [
            (name, compiled.binds[name].type.dialect_impl(dialect).bind_processor(dialect))
            for name in compiled.positiontup or ()
        ]
        self._read = [each.type.dialect_impl(dialect).result_processor(dialect, None) for _, each in columns]
        self._row: Any = namedtuple("Row", [name for name, _ in columns])  # type: ignore[misc]

    def run(self, connection: Connection, parameters: dict[str, Any]) -> list[Any]:
        values = [convert(parameters[name]) if convert else parameters[name] for name, convert in self._given]
        try:
            rows = connection.connection.cursor().execute(self._sql, values).fetchall()
        except sqlite3.Error as error:
            # As SQLAlchemy would, so that a full or lost disk is reported as one.
            raise exc.DBAPIError.instance(self._sql, None, error, sqlite3.Error) from error
        return [
            self._row._make(
                [convert(each) if convert else each for convert, each in zip(self._read, row, strict=True)]
            )
            for row in rows
        ]
