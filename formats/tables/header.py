"""Finds the header among a file's first rows, and the declared columns in it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from formats.tables.columns import Cell, Column, squeeze
from formats.tables.problems import Problem, TableError, bad_file, quoted

ROWS_SEARCHED = 100


@dataclass(frozen=True)
class Header:
    index: int
    cells: Sequence[Cell]
    places: dict[str, list[int]]
    missing: list[str]

    @property
    def fit(self) -> tuple[int, int, int]:
        return -len(self.missing), len(self.places), len(self.cells)

    def check(self, file: str) -> None:
        if not self.places:
            raise bad_file(file, f"no header found: a row must name the columns {', '.join(self.missing)}")
        row = self.index + 1
        found = ", ".join(quoted(cell) for cell in self.cells[:20] if cell)
        problems = [Problem(file, row, name, f"is missing; the header has {found}") for name in self.missing]
        problems += [
            Problem(file, row, name, "appears more than once")
            for name, places in self.places.items()
            if len(places) > 1
        ]
        if problems:
            raise TableError(problems)


def find_header(records: Iterable[Sequence[Cell]], columns: Sequence[Column]) -> Header:
    """The first row that names the most columns."""
    best = _as_header(0, [], columns)
    for index, record in enumerate(islice(records, ROWS_SEARCHED)):
        header = _as_header(index, record, columns)
        if header.fit[:2] > best.fit[:2]:
            best = header
    return best


def _as_header(index: int, record: Sequence[Cell], columns: Sequence[Column]) -> Header:
    words = [squeeze(str(cell)) for cell in record]
    places = {}
    for column in columns:
        for name in map(squeeze, (column.name, *column.aliases)):
            if name in words:
                places[column.name] = [place for place, word in enumerate(words) if word == name]
                break
    missing = [column.name for column in columns if not column.optional and column.name not in places]
    return Header(index, record, places, missing)


@dataclass(frozen=True)
class Grid:
    """A file's rows from its first one on, whatever its format. A workbook has no delimiter."""

    records: Sequence[Sequence[Cell]]
    header: Header
    delimiter: str | None = None
    ends_mid_line: bool = False
    # Windows-1252 has no marker. It is assumed when the text is not valid UTF-8.
    encoding_is_a_guess: bool = False
