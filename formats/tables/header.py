"""Finds the header among a file's first rows, and the declared columns in it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from formats.tables.columns import Cell, Column, squeeze
from formats.tables.names import Names, scale_in, title_of
from formats.tables.numbers import COUNTS, EUROS, NUMBERS
from formats.tables.problems import Problem, TableError, bad_file, quoted

ROWS_SEARCHED = 100


@dataclass(frozen=True)
class Header:
    index: int
    cells: Sequence[Cell]
    names: Sequence[Names]
    # The cells that name each column. More than one is refused.
    places: dict[str, list[int]]
    # The rows above it, as text.
    title: str = ""

    @property
    def missing(self) -> list[str]:
        columns = (each.column for each in self.names)
        return [column.name for column in columns if not column.optional and column.name not in self.places]

    @property
    def fit(self) -> tuple[int, int, int]:
        return -len(self.missing), len(self.places), len(self.cells)

    @property
    def unused(self) -> list[str]:
        used = {place for places in self.places.values() for place in places}
        return [
            text for place, cell in enumerate(self.cells) if place not in used and (text := str(cell).strip())
        ]

    @property
    def resemblances(self) -> dict[str, list[str]]:
        """For an unused cell, the optional columns that it resembles and that the header lacks."""
        absent = [each for each in self.names if each.column.optional and each.column.name not in self.places]
        found = {
            text: [each.column.name for each in absent if each.resemble(title_of(text))]
            for text in self.unused
        }
        return {text: alike for text, alike in found.items() if alike}

    @property
    def currencies(self) -> dict[str, str]:
        """The currency in the header of each column of numbers that has one."""
        return {
            each.column.name: currency
            for each in self.names
            if each.column.kind in NUMBERS and each.column.name in self.places
            if (currency := title_of(self._text(each.column)).currency)
        }

    def check(self, file: str, row: int) -> None:
        if not self.places:
            raise bad_file(file, f"no header found: a row must name the columns {', '.join(self.missing)}")
        faults = [*self._missing(), *self._doubles(), *self._near_misses(), *self._wrong_units()]
        if faults:
            raise TableError(Problem(file, row, column, cause) for column, cause in faults)

    def _text(self, column: Column) -> str:
        return str(self.cells[self.places[column.name][0]])

    def _missing(self) -> Iterator[tuple[str, str]]:
        found = ", ".join(islice((quoted(cell) for cell in self.cells if cell), 20))
        return ((name, f"is missing; the header has {found}") for name in self.missing)

    def _doubles(self) -> Iterator[tuple[str, str]]:
        owners: dict[int, str] = {}
        for name, places in self.places.items():
            if len(places) > 1:
                spellings = " and ".join(quoted(self.cells[place]) for place in places[:5])
                yield name, f"appears more than once, as {spellings}: keep one"
            elif (other := owners.setdefault(places[0], name)) != name:
                yield quoted(self.cells[places[0]]), f"may mean {other} or {name}: give it one of these names"

    def _near_misses(self) -> Iterator[tuple[str, str]]:
        """Dropping such a column would change the result, and taking it would be a guess."""
        advice = "if so, give it that name; if not, remove the column or call it something else"
        for text, alike in self.resemblances.items():
            yield quoted(text), f"may mean {' or '.join(alike)}: {advice}"

    def _wrong_units(self) -> Iterator[tuple[str, str]]:
        for each in self.names:
            column = each.column
            if column.name not in self.places or column.kind not in NUMBERS:
                continue
            text = self._text(column)
            title = title_of(text)
            if title.scale not in (None, each.scale):
                yield column.name, f"{quoted(text)} is in {title.scale!r}: write the numbers out in full"
            elif column.kind not in COUNTS and not each.scale and (scale := scale_in(self.title)):
                yield column.name, f"the title says {scale!r}: write the numbers out in full, and remove that"
            elif title.currency and column.kind in COUNTS:
                yield column.name, f"{quoted(text)} is in {title.currency}, but a count belongs here"
            elif column.kind is EUROS and title.currency not in (None, "EUR"):
                yield column.name, f"{quoted(text)} is in {title.currency}, but euros belong here"


def find_header(records: Iterable[Sequence[Cell]], columns: Sequence[Column]) -> Header:
    """The first row that names the most columns."""
    names = [Names(column, columns) for column in columns]
    best = Header(0, [], names, {})
    rows = list(islice(records, ROWS_SEARCHED))
    for index, record in enumerate(rows):
        header = Header(index, record, names, _places(record, names))
        if header.fit[:2] > best.fit[:2]:
            best = header
    return replace(best, title="\n".join(str(cell) for row in rows[: best.index] for cell in row if cell))


def _places(record: Sequence[Cell], names: Sequence[Names]) -> dict[str, list[int]]:
    """A column's exact names come first. Only the cells that are left over are read more loosely."""
    texts = {place: cell for place, cell in enumerate(record) if isinstance(cell, str) and cell}
    squeezed = {place: squeeze(text) for place, text in texts.items()}
    present = set(squeezed.values())
    places = {}
    for each in names:
        if name := next((name for name in each.exact if name in present), None):
            places[each.column.name] = [place for place, word in squeezed.items() if word == name]
    taken = {place for found in places.values() for place in found}
    absent = [each for each in names if each.column.name not in places]
    for place, text in texts.items():
        if place not in taken and not squeezed[place].isdigit():
            title = title_of(text)
            meant = [each.column for each in absent if each.are(title)]
            for column in [column for column in meant if not column.optional] or meant:
                places.setdefault(column.name, []).append(place)
    return places


@dataclass(frozen=True)
class Grid:
    """The rows below a header, whatever the file's format. A workbook has no delimiter."""

    header: Header
    # Where each declared column is in a record.
    places: dict[str, int]
    records: list[Sequence[Cell]]
    # Each record's row, as a spreadsheet shows it.
    numbers: list[int]
    # Rows that do not fit the header, and are not among the records.
    problems: list[Problem] = field(default_factory=list)
    # The places of the columns that hold something but have no header.
    unnamed: Collection[int] = ()
    delimiter: str | None = None
    # Windows-1252 has no marker. It is assumed when the text is not valid UTF-8.
    encoding_is_a_guess: bool = False
