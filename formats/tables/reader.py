"""Reads a file into typed rows, and collects every problem on the way."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from operator import itemgetter
from pathlib import Path
from typing import Any

from domain.bulk import in_bulk
from formats.tables.columns import ID, TEXT, UNREADABLE, Cell, Column, Context
from formats.tables.delimited import is_garbled, read_delimited
from formats.tables.escaping import unescape
from formats.tables.header import Grid
from formats.tables.problems import Problem, TableError, bad_file, quoted

MAX_BYTES = 200_000_000

# Called with the rows done and the rows in all.
Progress = Callable[[int, int], None]

_CHUNK = 5_000
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_SPLIT_NUMBER = re.compile(r"-?\d{1,3},\d{3}(\.\d+)?")
_PLAIN_ID = re.compile(r"\w[\w./:-]*", re.ASCII)


class Row(dict[str, Any]):
    """Values by column name. `number` is the row's place in the file, from 1."""

    __slots__ = ("number",)
    number: int


@dataclass
class Table:
    """The rows that could be read, and the problems of the others."""

    file: str
    present: frozenset[str]
    # The values of each declared column, and the number of each row. Cheaper than `rows` for a large file.
    columns: dict[str, list[Any]]
    numbers: list[int] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @cached_property
    @in_bulk()
    def rows(self) -> list[Row]:
        names = list(self.columns)
        rows = [Row(zip(names, values)) for values in zip(*self.columns.values())]  # noqa: B905 - `strict` is slow
        for row, number in zip(rows, self.numbers, strict=True):
            row.number = number
        return rows

    def refuse(self, row: Row | int, column: str | None, cause: str) -> None:
        self.problems.append(Problem(self.file, row if isinstance(row, int) else row.number, column, cause))

    def unique(self, *key: str, additive: bool = False) -> list[Row]:
        """The rows without exact repeats. One that repeats a key with other values is refused.

        So is an exact repeat of an `additive` row, such as a position, since it may be meant to count twice.
        """
        first: dict[object, Row] = {}
        for values, row in zip(map(itemgetter(*key), self.rows), self.rows, strict=True):
            earlier = first.setdefault(values, row)
            if earlier is row:
                continue
            if earlier != row:
                column = next(name for name in row if row[name] != earlier[name])
                self.refuse(row, column, f"contradicts row {earlier.number}")
            elif additive:
                self.refuse(row, key[-1], f"repeats row {earlier.number}: remove one, or add them up")
        return list(first.values())


@contextmanager
def open_table(
    path: Path | str, columns: Sequence[Column], *, progress: Progress | None = None, long_rows: bool = False
) -> Iterator[Table]:
    """Gives the good rows for the caller's own checks, then raises `TableError` if any row was bad.

    `long_rows` accepts cells beyond the header, which otherwise indicate a stray delimiter.
    """
    table = _read(str(path), columns, progress, long_rows)
    yield table
    if table.problems:
        raise TableError(table.problems)


def read_table(path: Path | str, columns: Sequence[Column], *, progress: Progress | None = None) -> list[Row]:
    with open_table(path, columns, progress=progress) as table:
        return table.rows


@in_bulk()
def _read(file: str, columns: Sequence[Column], progress: Progress | None, long_rows: bool) -> Table:
    grid = _load(file, columns)
    table = Table(file, frozenset(grid.header.places), {column.name: [] for column in columns})
    numbers, body = _body(grid, table, long_rows)
    places = {name: place for name, (place,) in grid.header.places.items()}
    hint_places = [
        places[each.name] for each in columns if each.name in places and each.kind not in (ID, TEXT)
    ]
    context = Context(grid.delimiter, lambda: {record[place] for record in body for place in hint_places})
    readers = [_ColumnReader(column, places.get(column.name), context, grid) for column in columns]
    for start in range(0, len(body), _CHUNK):
        _convert(numbers[start : start + _CHUNK], body[start : start + _CHUNK], readers, table)
        if progress:
            progress(min(start + _CHUNK, len(body)), len(body))
    return table


def read_bytes(file: Path | str) -> bytes:
    """The content of a file in any format, if it can be read and is not too large."""
    try:
        path = Path(file).expanduser()
        too_large = path.stat().st_size > MAX_BYTES
        with path.open("rb") as stream:
            # A pipe has no size, so the read is bounded too.
            data = b"" if too_large else stream.read(MAX_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        raise bad_file(file, f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if too_large or len(data) > MAX_BYTES:
        raise bad_file(file, "is larger than 200 MB")
    return data


def _load(file: str, columns: Sequence[Column]) -> Grid:
    data = read_bytes(file)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise bad_file(file, "is an old or password-protected workbook: save it as plain xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from formats.tables.workbook import read_workbook

        return read_workbook(file, data, columns)
    return read_delimited(file, data, columns)


def _body(grid: Grid, table: Table, long_rows: bool) -> tuple[list[int], list[Sequence[Cell]]]:
    """The rows below the header that hold something, each at least as long as it, and their numbers."""
    header = grid.header.cells
    width = max(place for place, cell in enumerate(header, 1) if str(cell).strip())
    if grid.delimiter == "," and [width - 1] in grid.header.places.values():
        long_rows = False  # The cells beyond may be the rest of the last value.
    numbers, body, short = [], [], []
    for number, record in enumerate(grid.records[grid.header.index + 1 :], grid.header.index + 2):
        if record == header or not (record and (str(record[0]).strip() or "".join(map(str, record)).strip())):
            continue
        if len(record) < width:
            short.append(number)
            record = [*record, *[""] * (width - len(record))]
        elif len(record) > width and not long_rows and (cause := _overflow(record, width, grid)):
            table.refuse(number, None, cause)
            continue
        numbers.append(number)
        body.append(record)
    if grid.ends_mid_line and short == [len(grid.records)]:
        body.pop()
        table.refuse(numbers.pop(), None, "has too few cells and no line end: the file seems cut off")
    return numbers, body


def _overflow(record: Sequence[Cell], width: int, grid: Grid) -> str | None:
    named = len(grid.header.cells)
    if grid.delimiter == "," and (len(record) > named or any(record[width:])):
        for left, right in pairwise(record):
            if _SPLIT_NUMBER.fullmatch(number := f"{left},{right}".strip()):
                return f"has more cells than the header: if {number} is one number, put it in quotes"
    if grid.delimiter and "".join(map(str, record[named:])).strip():
        return f"has {len(record)} cells, but the header has {named}: quote a cell that holds the delimiter"
    return None


class _ColumnReader(dict[Cell, Any]):
    """Maps a cell to its value, or to the ValueError it caused. Cells repeat, so each is parsed once."""

    def __init__(self, column: Column, place: int | None, context: Context, grid: Grid) -> None:
        self.column, self.place, self.context = column, place, context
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
            cell = cell.strip().strip(_INVISIBLE).strip()
            cell = unescape(cell) if self.context.delimiter else cell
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


def _convert(
    numbers: list[int], chunk: Sequence[Sequence[Cell]], readers: list[_ColumnReader], table: Table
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
