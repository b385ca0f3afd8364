"""What a table shows of a row, and how columns share a width."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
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
    A `whole` column is never cut: other columns are dropped to make room for it.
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
    whole: bool = False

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


def arrange(
    columns: Sequence[Column[Row]], width: int, needs: Mapping[str, int] | None = None
) -> list[tuple[Column[Row], int]]:
    """The columns that fit, each with its width. `needs` has the widest cell of a column, by its ID."""
    needs = needs or {}
    shown = [
        replace(column, width=max(column.width, needs.get(column.id, 0))) if column.whole else column
        for column in columns
        if column.from_width <= width
    ]

    def spare() -> int:
        return width - sum(column.width for column in shown) - GAP * (len(shown) - 1)

    while spare() < 0 and len(shown) > 1:
        # Among equals the rightmost goes, so that a tiny terminal keeps what names the row.
        shown.remove(max(reversed(shown), key=lambda column: column.drop))
    room, wanted = max(0, spare()), sum(column.grow for column in shown)
    widths = []
    for column in shown:
        extra = min(column.grow, room * column.grow // wanted) if wanted else 0
        room, wanted = room - extra, wanted - column.grow
        widths.append(column.width + extra)
    return list(zip(shown, _widen_cut_columns(shown, widths, room, needs), strict=True))


def _widen_cut_columns(
    columns: Sequence[Column[Row]], widths: list[int], spare: int, needs: Mapping[str, int]
) -> list[int]:
    """Give cut columns the room that the row leaves unused. Numbers go first, and may shorten long text."""
    needed = [max(needs.get(column.id, column.width), len(column.title)) for column in columns]
    for index in sorted(range(len(columns)), key=lambda index: columns[index].align != "right"):
        floors = [needed]
        if columns[index].align == "right":
            floors.append([one.width if one.grow and one.align == "left" else 10**6 for one in columns])
        taken = max(0, min(spare, needed[index] - widths[index]))
        spare, widths[index] = spare - taken, widths[index] + taken
        for floor in floors:
            for other in reversed(range(len(columns))):
                taken = max(0, min(widths[other] - floor[other], needed[index] - widths[index]))
                widths[other] -= taken
                widths[index] += taken
    return widths
