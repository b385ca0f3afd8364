"""One worksheet: only the cells that hold something."""

import math
from collections.abc import Iterator
from functools import cache

from formats.tables.columns import NOT_CALCULATED, SPREADSHEET_ERROR, Cell
from formats.tables.xlsx.number_formats import plain
from formats.tables.xlsx.workbook import Attributes, LocalNames, Workbook, is_set, unescaped

_DIGITS = "0123456789"
_MAX_COLUMNS = 16_384


class Sheet:
    def __init__(self, workbook: Workbook) -> None:
        # By the row's number from 1, then by the column's place from 0.
        self.rows: dict[int, dict[int, Cell]] = {}
        self.hidden_rows: set[int] = set()
        self.hidden_columns: list[range] = []
        # The rows and the columns of each range of merged cells.
        self.merged: list[tuple[range, range]] = []
        self._workbook, self._local = workbook, LocalNames()
        self._row, self._place = 0, -1
        # The cell that is being read.
        self._attributes: Attributes = {}
        self._value: str | None = None
        self._has_formula = self._is_phonetic = False
        self._text: list[str] = []

    def read(self, part: str) -> Iterator[int]:
        """Fills the sheet block by block, and yields the size of each."""
        return self._workbook.parse(part, self._start, self._end, self._text.append)

    def _start(self, name: str, attributes: Attributes) -> None:
        name = self._local[name]
        if name == "c":
            reference = attributes.get("r")
            self._place = _place_of(reference.rstrip(_DIGITS)) if reference else self._place + 1
            self._attributes, self._value, self._has_formula = attributes, None, False
        elif name == "v" or name == "t":
            self._text.clear()
        elif name == "row":
            self._row, self._place = int(attributes.get("r", self._row + 1)), -1
            if is_set(attributes.get("hidden")) or attributes.get("ht") == "0":
                self.hidden_rows.add(self._row)
        elif name == "f":
            self._has_formula = True
        elif name == "rPh":
            self._is_phonetic = True
        elif name == "col" and is_set(attributes.get("hidden")):
            self.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif name == "mergeCell":
            corners = attributes["ref"].split(":")
            (top, left), (bottom, right) = _corner(corners[0]), _corner(corners[-1])
            self.merged.append((range(top, bottom + 1), range(left, right + 1)))

    def _end(self, name: str) -> None:
        name = self._local[name]
        if name == "c":
            if (cell := self._cell()) != "":
                self.rows.setdefault(self._row, {})[self._place] = cell
        elif name == "v":
            self._value = "".join(self._text)
        elif name == "t" and not self._is_phonetic:
            self._value = (self._value or "") + "".join(self._text)
        elif name == "rPh":
            self._is_phonetic = False

    def _cell(self) -> Cell:
        kind, value, workbook = self._attributes.get("t", "n"), self._value, self._workbook
        if kind == "e":
            return SPREADSHEET_ERROR
        if self._has_formula and self._is_uncalculated(kind):
            return NOT_CALCULATED
        if not value:
            return ""
        if kind == "s":
            return workbook.strings[int(value)]
        if kind == "n":
            if not math.isfinite(number := float(value)):
                return SPREADSHEET_ERROR
            return workbook.formats.get(self._attributes.get("s", "0"), plain)(number)
        return str(is_set(value.strip())) if kind == "b" else unescaped(value)

    def _is_uncalculated(self, kind: str) -> bool:
        """A program that cannot calculate a formula stores nothing for it, or 0. Only text may be empty."""
        if self._workbook.awaits_calculation and self._value in ("0", ""):
            return True
        return self._value is None or (self._value == "" and kind != "str")


@cache
def _place_of(letters: str) -> int:
    number = sum(
        (ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters.upper()[::-1])
    )
    if not (letters.isalpha() and 0 < number <= _MAX_COLUMNS):
        raise ValueError(f"{letters} is no column")
    return number - 1


def _corner(reference: str) -> tuple[int, int]:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]), _place_of(letters)
