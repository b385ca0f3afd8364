"""Writes tables as they come, in constant memory. No cell opens as a formula."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, time
from decimal import Decimal
from enum import Enum
from functools import lru_cache
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

from formats.tables.escaping import escape
from formats.tables.problems import bad_file

MAX_SHEET_ROWS = 1_048_575

Rows = Iterable[Iterable[object]]
WriteRows = Callable[[Rows], None]

# The csv module writes these as they should be.
_PLAIN = (int, type(None))
_escape = lru_cache(maxsize=16_384)(escape)


def write_table(target: Path | str | TextIO, header: Sequence[str], rows: Rows) -> None:
    with table_writer(target, header) as write:
        write(rows)


@contextmanager
def table_writer(target: Path | str | TextIO, header: Sequence[str]) -> Iterator[WriteRows]:
    """Gives a function that takes rows, any number of times. A path ending in .xlsx makes a workbook.

    Rows that come as a list are written faster than those that stream. A file appears only when it is
    complete, so a failed export leaves an earlier one as it was.
    """
    if not isinstance(target, Path | str):
        yield _csv_writer(target, header)
        return
    with when_complete(target) as partial:
        if Path(target).suffix.lower() == ".xlsx":
            with _xlsx_writer(partial, header, str(target)) as write:
                yield write
        else:
            with partial.open("w", encoding="utf-8", errors="replace", newline="") as stream:
                yield _csv_writer(stream, header)


@contextmanager
def when_complete(target: Path | str) -> Iterator[Path]:
    """A place to write to, which replaces `target` if the block ends without an error."""
    path = Path(target).expanduser()
    try:
        if path.exists() and not path.is_file():
            yield path  # A pipe or a device must not be replaced.
            return
        path = path.resolve()
        with TemporaryDirectory(prefix=".export-", dir=path.parent) as folder:
            partial = Path(folder, path.name)
            yield partial
            with suppress(FileNotFoundError):
                partial.chmod(path.stat().st_mode)
            partial.replace(path)
    except OSError as error:
        raise bad_file(target, f"cannot be written: {error.strerror or error}") from None


def _text(value: object) -> str:
    if isinstance(value, Enum):
        value = value.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date | time):
        return value.isoformat()
    return str(value)


class _UnixLines:
    """The csv module quotes a lone CR only if its own line end has one, so it writes CRLF through this."""

    def __init__(self, stream: TextIO) -> None:
        self._write = stream.write

    def write(self, line: str) -> None:
        self._write(line[:-2] + "\n")


def _needs_no_escaping(rows: list[Iterable[object]]) -> bool:
    """Whether a batch can be written without converting or escaping any cell."""
    if not set(map(type, rows)) <= {tuple, list}:
        return False
    cells = list(chain.from_iterable(rows))
    return set(map(type, cells)) <= {str, *_PLAIN} and all(
        "\r" not in cell and escape(cell) == cell for cell in set(cells) if isinstance(cell, str)
    )


def _csv_writer(stream: TextIO, header: Sequence[str]) -> WriteRows:
    writer = csv.writer(_UnixLines(stream))

    def write(rows: Rows) -> None:
        if isinstance(rows, list) and _needs_no_escaping(rows):
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(rows)
            stream.write(text.getvalue())
            return
        writer.writerows(
            [
                _escape(cell) if type(cell) is str else cell if type(cell) in _PLAIN else _escape(_text(cell))
                for cell in row
            ]
            for row in rows
        )

    write([header])
    return write


def _fits_a_number_cell(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        return False
    exact = Decimal(str(value))
    return exact.is_finite() and len(exact.as_tuple().digits) <= 15


@contextmanager
def _xlsx_writer(path: Path, header: Sequence[str], name: str) -> Iterator[WriteRows]:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    with TemporaryDirectory() as scratch:
        workbook = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": scratch})
        sheet = workbook.add_worksheet()
        sheet.freeze_panes(1, 0)
        bold = workbook.add_format({"bold": True})
        for place, title in enumerate(header):
            sheet.set_column(place, place, max(14, len(title) + 2))
            sheet.write_string(0, place, title, bold)
        written = 0

        def write_text(row: int, place: int, text: str) -> None:
            if text.startswith("<r>") and text.endswith("</r>"):
                text += " "  # XlsxWriter would take it for markup of its own and leave it unescaped.
            sheet.write_string(row, place, text)

        def write(rows: Rows) -> None:
            nonlocal written
            for row in rows:
                written += 1
                if written > MAX_SHEET_ROWS:
                    raise bad_file(name, f"a sheet holds {MAX_SHEET_ROWS:,} rows at most: export as CSV")
                for place, cell in enumerate(row):
                    if _fits_a_number_cell(cell):
                        sheet.write_number(written, place, cell)
                    elif text := _text(cell):
                        write_text(written, place, text)

        try:
            yield write
        finally:
            try:
                workbook.close()
            except FileCreateError as error:
                raise OSError(str(error)) from None
