"""The one visible sheet that holds the table."""

import zipfile
import zlib
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pyexpat import ExpatError

from formats.reading import Progress, current, warn
from formats.tables.columns import MERGED, Cell, Column
from formats.tables.header import ROWS_SEARCHED, Grid, Header, find_header
from formats.tables.problems import bad_file, column_letters, quoted, some
from formats.tables.xlsx.sheet import Sheet
from formats.tables.xlsx.workbook import Workbook

MAX_UNPACKED_BYTES = 1_000_000_000

_DAMAGED = (zipfile.BadZipFile, zlib.error, ExpatError, LookupError, ValueError, EOFError, RuntimeError)


def read_workbook(file: str, data: bytes, columns: Sequence[Column], progress: Progress) -> Grid:
    with _opened(file, data) as workbook:
        tops = {name: _top_of(workbook, part) for name, part in workbook.sheets.items()}
        name, header = _choose(file, {name: find_header(_dense(top), columns) for name, top in tops.items()})
        row = sorted(tops[name].rows)[header.index] if header.places else 0
        header.check(file, row)
        sheet, part, done = Sheet(workbook), workbook.sheets[name], 0
        for size in sheet.read(part):
            done += size
            progress(done, workbook.archive.getinfo(part).file_size)
    if others := [repr(other) for other, top in tops.items() if other != name and top.rows]:
        warn(file, f"sheet {name!r} is read, and not {some(others)}")
    return _grid(file, sheet, header, row)


def first_rows(file: str, data: bytes) -> list[list[list[Cell]]]:
    """The first rows of each visible sheet."""
    with _opened(file, data) as workbook:
        return [_dense(_top_of(workbook, part)) for part in workbook.sheets.values()]


@contextmanager
def _opened(file: str, data: bytes) -> Iterator[Workbook]:
    try:
        workbook = Workbook(data)
        if sum(entry.file_size for entry in workbook.archive.infolist()) > MAX_UNPACKED_BYTES:
            raise bad_file(file, "unpacks to more than 1 GB")
        yield workbook
    except _DAMAGED:
        raise bad_file(file, "is damaged, cut off or not an xlsx workbook") from None


def _top_of(workbook: Workbook, part: str) -> Sheet:
    sheet = Sheet(workbook)
    for _ in sheet.read(part):
        if len(sheet.rows) > ROWS_SEARCHED:
            break
    return sheet


def _dense(sheet: Sheet) -> list[list[Cell]]:
    rows = (sheet.rows[number] for number in islice(sorted(sheet.rows), ROWS_SEARCHED))
    return [[row.get(place, "") for place in range(max(row) + 1)] for row in rows]


def _choose(file: str, headers: dict[str, Header]) -> tuple[str, Header]:
    fitting = [name for name, header in headers.items() if header.places and not header.missing]
    if len(fitting) > 1:
        raise bad_file(file, f"the sheets {', '.join(map(repr, fitting))} all hold such a table: keep one")
    if not headers:
        raise bad_file(file, "has no visible sheet")
    return max(headers.items(), key=lambda each: each[1].fit)


def _grid(file: str, sheet: Sheet, header: Header, header_row: int) -> Grid:
    """A record has only the declared columns, so that a cell far to the right costs nothing."""
    titles, used = sheet.rows[header_row], [place for (place,) in header.places.values()]
    numbers = [
        number
        for number, row in sorted(sheet.rows.items())
        if number > header_row and row != titles and any(str(cell).strip() for cell in row.values())
    ]
    numbers = _settle_hidden(file, sheet, numbers, header)
    _mark_merged(sheet, numbers, used)
    rows = [sheet.rows[number] for number in numbers]
    records: list[Sequence[Cell]] = [[row.get(place, "") for place in used] for row in rows]
    places = {name: place for place, name in enumerate(header.places)}
    return Grid(header, places, records, numbers, unnamed=sorted(set().union(*rows) - titles.keys()))


def _settle_hidden(file: str, sheet: Sheet, numbers: list[int], header: Header) -> list[int]:
    for (place,) in header.places.values():
        if any(place in hidden for hidden in sheet.hidden_columns):
            warn(
                file, f"column {column_letters(place)}, {quoted(header.cells[place])}, is hidden but is read"
            )
    hidden = [number for number in numbers if number in sheet.hidden_rows]
    if not hidden:
        return numbers
    which = f"row {hidden[0]} is" if len(hidden) == 1 else f"rows {some(hidden)} are"
    if current().skip_hidden_rows:
        warn(file, f"{which} hidden, and left out")
        return [number for number in numbers if number not in sheet.hidden_rows]
    warn(
        file, f"{which} hidden, but read all the same; `riskdesk --skip-hidden-rows …` leaves hidden rows out"
    )
    return numbers


def _mark_merged(sheet: Sheet, numbers: list[int], used: list[int]) -> None:
    """Merged cells store their value in the first one only. The others would look blank."""
    for rows, columns in sheet.merged:
        if columns[:1] and rows[:1] and columns[0] in sheet.rows.get(rows[0], ()):
            for number in numbers[bisect_left(numbers, rows.start) : bisect_left(numbers, rows.stop)]:
                covered = (
                    place for place in used if place in columns and (number, place) != (rows[0], columns[0])
                )
                sheet.rows[number].update(dict.fromkeys(covered, MERGED))
