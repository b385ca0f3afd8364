"""Column declarations, and the parsers for cells that hold text or keywords."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Any, TypeVar

from formats.tables.problems import quoted

T = TypeVar("T")

# A workbook's fractions arrive as Decimal: unlike text, they cannot be read in two ways.
Cell = str | Decimal
# Markers for workbook cells that would otherwise look blank. No file can hold such text.
SPREADSHEET_ERROR, NOT_CALCULATED, MERGED = "\0", "\0\0", "\0\0\0"
UNREADABLE: Mapping[Cell, str] = {
    SPREADSHEET_ERROR: "holds a spreadsheet error",
    NOT_CALCULATED: "holds a formula that was never calculated: open the file in a spreadsheet and save it",
    MERGED: "is merged with another cell: unmerge them, and fill in each",
}

_NOT_A_LETTER = re.compile(r"[\W_]+")


class Context:
    """The rest of the file, which may settle what `1,234` or `01/02/2026` means."""

    def __init__(self, delimiter: str | None, cells: Callable[[], set[Cell]]) -> None:
        self.delimiter = delimiter
        self._cells = cells
        self._hints: dict[object, set[str]] = {}

    def hints(self, hint: Callable[[str], str | None]) -> set[str]:
        """Everything that `hint` concludes from the file's numbers and dates."""
        if hint not in self._hints:
            found = (hint(cell.strip()) for cell in self._cells() if isinstance(cell, str))
            self._hints[hint] = {each for each in found if each}
        return self._hints[hint]


# Turns a trimmed cell that is not blank into a value, or raises ValueError with the cause.
Kind = Callable[[Cell, Context], Any]


def squeeze(word: str) -> str:
    """`On-book`, `ON BOOK` and `on_book` are one word."""
    return _NOT_A_LETTER.sub("", unicodedata.normalize("NFKC", word).casefold())


def _text(cell: Cell, _: Context) -> str:
    return str(cell)


def _identifier(cell: Cell, _: Context) -> str:
    text = unicodedata.normalize("NFC", str(cell))
    if not text.replace("\xa0", " ").isprintable():
        raise ValueError(f"{quoted(cell)} holds a line break or an invisible character")
    return text.replace("\xa0", " ")


def keyword(choices: Iterable[T], synonyms: Mapping[str, T] | None = None) -> Kind:
    """One of a few words, or of an enum's values, in any case and spacing."""
    named = {str(getattr(choice, "value", choice)): choice for choice in choices}
    return _one_of({**named, **(synonyms or {})}, ", ".join(named))


def _one_of(words: Mapping[str, T], expected: str) -> Kind:
    known = {squeeze(word): value for word, value in words.items()}

    def parse(cell: Cell, _: Context) -> T:
        text = str(cell)
        # Squeezing would turn -1 into 1 and 1.0 into 10.
        word = squeeze(text) if any(letter.isalpha() for letter in text) else text
        if word not in known:
            raise ValueError(f"{quoted(cell)} is not one of {expected}")
        return known[word]

    return parse


def _code(pattern: str, rule: str) -> Kind:
    def parse(cell: Cell, _: Context) -> str:
        if not re.fullmatch(pattern, str(cell)):
            raise ValueError(f"{quoted(cell)} must be {rule}")
        return str(cell).upper()

    return parse


TEXT: Kind = _text
ID: Kind = _identifier
MEMBER_ID = _code(r"[A-Za-z0-9]{5}", "five letters or digits")
CURRENCY = _code(r"[A-Za-z]{3}", "three letters, such as EUR")
YES_NO: Kind = _one_of(
    dict.fromkeys(("yes", "y", "true", "1", "ja", "wahr"), True)
    | dict.fromkeys(("no", "n", "false", "0", "nein", "falsch"), False),
    "yes, no",
)


@dataclass(frozen=True, slots=True)
class Column:
    """With `blank`, a cell may be empty. With `optional`, the whole column may be missing too.

    Either gives `default`. Where a file has several of the names, the earliest here is read.
    Units, abbreviations and words such as `ID` need no alias: see `names.py`.
    """

    name: str
    kind: Kind = ID
    _: KW_ONLY
    aliases: Sequence[str] = ()
    blank: bool = False
    optional: bool = False
    default: Any = None
