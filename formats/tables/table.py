"""A table that has been read: its good rows, and the problems of the others."""

from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import Any

from domain.bulk import in_bulk
from formats.tables.problems import Problem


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
