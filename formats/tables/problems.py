"""What is wrong with a table, and where."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

from domain.errors import Invalid


@dataclass(frozen=True, slots=True)
class Problem:
    file: str
    row: int | None
    column: str | None
    cause: str

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        return f"{', '.join(part for part in place if part)}: {self.cause}"


class TableError(Invalid):
    """Every problem found, one a line, in the order of the file."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = sorted(problems, key=lambda problem: (problem.file, problem.row or 0))
        super().__init__(
            "bad_file",
            "\n".join(map(str, self.problems)),
            problems=[asdict(problem) for problem in self.problems],
        )


def bad_file(file: object, cause: str, row: int | None = None) -> TableError:
    return TableError([Problem(str(file), row, None, cause)])


def quoted(cell: object) -> str:
    """A cell for a message: short, and with control characters spelled out."""
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:39] + "…")


def some(items: Iterable[object], most: int = 10, between: str = ", ") -> str:
    """`3, 4, 7 and 12 more`, for a message."""
    texts = list(map(str, items))
    return between.join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def column_letters(place: int) -> str:
    """As a spreadsheet names a column, where A is 0."""
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)
