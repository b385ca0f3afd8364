"""Reads a file into typed rows, and collects every problem on the way."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path

from domain.bulk import in_bulk
from formats.reading import Progress, current, warn
from formats.tables import delimited
from formats.tables.cells import ColumnReader, convert
from formats.tables.columns import ID, TEXT, Cell, Column, Context
from formats.tables.header import Grid, Header
from formats.tables.numbers import EUROS
from formats.tables.problems import TableError, bad_file, column_letters, quoted, some
from formats.tables.table import Row, Table
from formats.tables.totals import Totals

MAX_BYTES = 200_000_000

_BLOCK = 1_000_000
_CHUNK = 5_000
# Of the whole work on a file, and of that on a workbook's XML.
_STEPS, _STEPS_OF_XML = 1_000, 800


@contextmanager
def open_table(
    path: Path | str,
    columns: Sequence[Column],
    *,
    progress: Progress | None = None,
    long_rows: bool = False,
    holds: str = "rows",
) -> Iterator[Table]:
    """Gives the good rows for the caller's own checks, then raises `TableError` if any row was bad.

    `long_rows` accepts cells beyond the header, which otherwise indicate a stray delimiter.
    `holds` names the rows, for the warning that there are none.
    """
    table = _read(str(path), columns, progress or current().progress or (lambda *_: None), long_rows)
    yield table
    if table.problems:
        raise TableError(table.problems)
    if not table.numbers:
        warn(path, f"holds no {holds}, only a header")


def read_table(path: Path | str, columns: Sequence[Column], *, progress: Progress | None = None) -> list[Row]:
    with open_table(path, columns, progress=progress) as table:
        return table.rows


def read_bytes(file: Path | str) -> bytes:
    """The content of a file in any format, if it can be read and is not too large."""
    try:
        path = Path(file).expanduser()
        too_large = path.stat().st_size > MAX_BYTES
        with path.open("rb") as stream:
            # A pipe has no size, so the read is bounded too. One large read would reserve all that memory.
            blocks = iter(partial(stream.read, _BLOCK), b"")
            data = b"" if too_large else b"".join(islice(blocks, MAX_BYTES // _BLOCK + 1))
    except (OSError, ValueError, RuntimeError) as error:
        raise bad_file(file, f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if too_large or len(data) > MAX_BYTES:
        raise bad_file(file, "is larger than 200 MB")
    return data


def first_rows(path: Path) -> Sequence[Sequence[Sequence[Cell]]]:
    """Each way to read the rows in which a header is looked for: by delimiter, or by sheet."""
    file, data = str(path), read_bytes(path)
    if _is_workbook(file, data):
        from formats.tables.xlsx import grid

        return grid.first_rows(file, data)
    return delimited.first_rows(file, data)


def _is_workbook(file: str, data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise bad_file(file, "is an old or password-protected workbook: save it as plain xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


@in_bulk()
def _read(file: str, columns: Sequence[Column], progress: Progress, long_rows: bool) -> Table:
    whole = _load(file, columns, progress, long_rows)
    if unused := [
        *map(quoted, whole.header.unused),
        *(f"{column_letters(each)} (no header)" for each in whole.unnamed),
    ]:
        warn(
            file,
            f"{'this column is' if len(unused) == 1 else 'these columns are'} not used: {some(unused, 30)}",
        )
    table = Table(file, frozenset(whole.places), {column.name: [] for column in columns}, [], whole.problems)
    hints = [
        whole.places[each.name]
        for each in columns
        if each.name in whole.places and each.kind not in (ID, TEXT)
    ]
    context = Context(whole.delimiter, lambda: {record[place] for record in whole.records for place in hints})
    readers = {column.name: ColumnReader(column, context, whole) for column in columns}
    totals = Totals(whole, columns)
    numbers, records, done = totals.rest.numbers, totals.rest.records, 0 if whole.delimiter else _STEPS_OF_XML
    for start in range(0, len(records), _CHUNK):
        end = min(start + _CHUNK, len(records))
        convert(numbers[start:end], records[start:end], list(readers.values()), table)
        progress(done + (_STEPS - done) * end // len(records), _STEPS)
    totals.check(table, lambda name, cell: readers[name][cell])
    _take_currency(table, whole.header)
    return table


def _load(file: str, columns: Sequence[Column], progress: Progress, long_rows: bool) -> Grid:
    data = read_bytes(file)
    if not _is_workbook(file, data):
        return delimited.read_delimited(file, data, columns, long_rows)
    from formats.tables.xlsx.grid import read_workbook

    return read_workbook(
        file, data, columns, lambda done, size: progress(_STEPS_OF_XML * done // size, _STEPS)
    )


def _take_currency(table: Table, header: Header) -> None:
    """`Amount (USD)` says what a column `currency` would say in every row."""
    stated = header.currencies
    if not stated:
        return
    if "currency" not in table.columns:
        euros = {each.column.name for each in header.names if each.column.kind is EUROS}
        for name in sorted(stated.keys() - euros):
            warn(
                table.file,
                f"column {name} is headed {stated[name]}, and is taken as it is, with no conversion",
            )
        return
    if len(set(stated.values())) > 1:
        listed = ", ".join(f"{name} in {currency}" for name, currency in stated.items())
        raise bad_file(table.file, f"has amounts in several currencies ({listed}): convert them into one")
    name, currency = next(iter(stated.items()))
    for number, given in zip(table.numbers, table.columns["currency"], strict=True):
        if given and given.upper() != currency:
            table.refuse(number, "currency", f"is {given}, but the header of {name} says {currency}")
    table.columns["currency"] = [currency] * len(table.numbers)
