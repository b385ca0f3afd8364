"""What a table shows of a row, and how columns share a width."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Generic, TypeVar

from widgets.text import Align, Text, plain

Row = TypeVar("Row")
GAP = 2


@dataclass(frozen=True)
class Column(Generic[Row]):
    """One column.

    `width` is the least it needs, and `grow` how many more cells it can use. Where room is short,
    the column with the highest `drop` goes first; 0 stays. In a table under `from_width` it is left
    out even if it would fit. `value` is what is sorted and
    exported, where that is not the text shown. `name` identifies it to a source that sorts.
    """

    title: str
    cell: Callable[[Row], Text]
    width: int = 10
    align: Align = "left"
    grow: int = 0
    drop: int = 0
    value: Callable[[Row], Any] | None = None
    sortable: bool = True
    name: str = ""
    from_width: int = 0

    @staticmethod
    def of_attribute(name: str) -> "Column[Any]":
        """A plain column, as for an export."""
        value = attrgetter(name)
        return Column(name, lambda row: "" if value(row) is None else str(value(row)), value=value)

    @property
    def id(self) -> str:
        return self.name or self.title.lower().replace(" ", "_")

    def value_of(self, row: Row) -> Any:
        return self.value(row) if self.value else plain(self.cell(row)).strip()


def arrange(columns: Sequence[Column[Row]], width: int) -> list[tuple[Column[Row], int]]:
    """The columns that fit, each with its width."""
    shown = [column for column in columns if column.from_width <= width]

    def spare() -> int:
        return width - sum(column.width for column in shown) - GAP * (len(shown) - 1)

    while spare() < 0 and len(shown) > 1:
        # Among equals the rightmost goes, so that a tiny terminal keeps what names the row.
        shown.remove(max(reversed(shown), key=lambda column: column.drop))
    room, wanted = max(0, spare()), sum(column.grow for column in shown)
    arranged = []
    for column in shown:
        extra = min(column.grow, room * column.grow // wanted) if wanted else 0
        room, wanted = room - extra, wanted - column.grow
        arranged.append((column, column.width + extra))
    return arranged
