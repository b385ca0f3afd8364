"""Turns the cells of a grid into values, column by column."""

import re
from collections.abc import Sequence
from typing import Any

from formats.tables.columns import ID, UNREADABLE, Cell, Column, Context
from formats.tables.delimited import is_garbled
from formats.tables.escaping import unescape
from formats.tables.header import Grid
from formats.tables.problems import quoted
from formats.tables.table import Table

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_PLAIN_ID = re.compile(r"\w[\w./:-]*", re.ASCII)


def _trimmed(text: str) -> str:
    return text.strip().strip(_INVISIBLE).strip()


class ColumnReader(dict[Cell, Any]):
    """Maps a cell to its value, or to the ValueError it caused. Cells repeat, so each is parsed once."""

    def __init__(self, column: Column, context: Context, grid: Grid) -> None:
        self.column, self.place, self.context = column, grid.places.get(column.name), context
        self.failed, self._check_encoding = False, grid.encoding_is_a_guess

    def __missing__(self, cell: Cell) -> Any:
        try:
            self[cell] = self._parse(cell)
        except ValueError as error:
            self[cell], self.failed = ValueError(str(error)), True
        return self[cell]

    def _parse(self, cell: Cell) -> Any:
        if cell in UNREADABLE:
            raise ValueError(UNREADABLE[cell])
        if isinstance(cell, str):
            if self._check_encoding and is_garbled(cell):
                raise ValueError(f"{quoted(cell)} seems to be in another encoding: save the file as UTF-8")
            cell = _trimmed(unescape(_trimmed(cell)) if self.context.delimiter else cell)
        if cell != "":
            return self.column.kind(cell, self.context)
        if self.column.blank or self.column.optional:
            return self.column.default
        raise ValueError("is blank")

    def read(self, chunk: Sequence[Sequence[Cell]]) -> list[Any]:
        if (place := self.place) is None:
            return [self.column.default] * len(chunk)
        cells = [record[place] for record in chunk]
        if self.column.kind is ID:
            # IDs are often unique, so caching does not help, but they seldom need cleaning.
            texts = list(map(str, cells))
            if all(map(_PLAIN_ID.fullmatch, texts)):
                return texts
        return list(map(self.__getitem__, cells))


def convert(
    numbers: list[int], chunk: Sequence[Sequence[Cell]], readers: list[ColumnReader], table: Table
) -> None:
    columns = {reader.column.name: reader.read(chunk) for reader in readers}
    bad = set()
    for name in (reader.column.name for reader in readers if reader.failed):
        for place, value in enumerate(columns[name]):
            if isinstance(value, ValueError):
                table.refuse(numbers[place], name, str(value))
                bad.add(place)

    def good(values: list[Any]) -> list[Any]:
        return [value for place, value in enumerate(values) if place not in bad] if bad else values

    table.numbers += good(numbers)
    for name, values in columns.items():
        table.columns[name] += good(values)
