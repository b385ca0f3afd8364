"""The one table: it holds a window of its rows and draws only those in view."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Generic

from rich.cells import cell_len

from widgets.columns import GAP, Column, Row, arrange
from widgets.text import Line, Span, Text, fit, plain, tinted, width_of, wrap

LEAN_REACH = 56


@dataclass(frozen=True)
class Query:
    """The filter that was typed, and the ID of the column to sort by (None for the natural order)."""

    filter: str = ""
    sort: str | None = None
    descending: bool = False


@dataclass(frozen=True)
class Window(Generic[Row]):
    """Some neighbouring rows, and how many there are in all."""

    rows: Sequence[Row]
    total: int


def select(rows: Sequence[Row], columns: Sequence[Column[Row]], query: Query) -> Sequence[Row]:
    """Filter and sort rows in memory.

    Each word must occur in the row, each `column:word` in that column, and no `!word` at all.
    """
    if words := query.filter.casefold().split():
        rows = [row for row in rows if _matches(row, columns, words)]
    for column in columns:
        if column.id == query.sort:
            valued = [(column.value_of(row), row) for row in rows]
            known: list[tuple[Any, Row]] = [pair for pair in valued if pair[0] is not None]
            known.sort(key=lambda pair: pair[0], reverse=query.descending)
            return [row for _, row in known] + [row for value, row in valued if value is None]
    return rows


def _matches(row: Row, columns: Sequence[Column[Row]], words: list[str]) -> bool:
    for word in words:
        name, colon, rest = word.removeprefix("!").partition(":")
        named = [column for column in columns if colon and column.id == name]
        sought = rest if named else word.removeprefix("!")
        found = any(sought in plain(column.cell(row)).casefold() for column in named or columns)
        if sought and found == word.startswith("!"):
            return False
    return True


class Table(Generic[Row]):
    """A cursor over any number of rows. It stays on its row's key when the rows change."""

    def __init__(self, columns: Sequence[Column[Row]], key: Callable[[Row], Hashable]) -> None:
        self.columns = columns
        self.key = key
        self.query = Query()
        self.rows: Sequence[Row] = ()
        self.offset = 0
        self.total = 0
        self.cursor = 0
        self.top = 0
        self.page = 20
        # If set, the first rows stay in view even when the cursor's row is sorted out of view.
        self.keeps_top = False
        self._top_is_held = False
        self._arranged: list[tuple[Column[Row], int]] = []
        self._arranged_for: tuple[int, Sequence[Column[Row]]] | None = None
        self._drawn: dict[int, tuple[Row, Line]] = {}
        # The widest cell seen in each column. It only grows, so that columns stay put while rows scroll.
        self._needs: dict[str, int] = {}
        # The row's index on each line below the heading, as last drawn.
        self.in_view: list[int | None] = []
        self.heading: Line = ()
        self._heading_for: object = None
        # Rows by their keys. A marked row stays marked while a filter hides it.
        self.marks: dict[Hashable, Row] = {}

    def at(self, index: int) -> Row | None:
        return self.rows[index - self.offset] if 0 <= index - self.offset < len(self.rows) else None

    @property
    def row(self) -> Row | None:
        return self.at(self.cursor)

    def show(self, rows: Sequence[Row], offset: int = 0, total: int | None = None) -> None:
        """Replace the window. Without a total, these are all the rows."""
        before, at_top = self.row, self.top == 0 or self._top_is_held
        self.rows, self.offset = rows, offset
        self.total = offset + len(rows) if total is None else total
        self._drawn = {}
        for column in self.columns:
            if column.whole:
                self._needs.pop(column.id, None)
        if before is None or not self.find(self.key(before)):
            self.move_to(self.cursor)
        self._top_is_held = self.keeps_top and at_top and offset == 0

    def find(self, key: Hashable) -> bool:
        """Put the cursor on the row with this key, if the window has it."""
        if self.row is not None and self.key(self.row) == key:
            self.move_to(self.cursor)
            return True
        for index, row in enumerate(self.rows, self.offset):
            if self.key(row) == key:
                self.move_to(index)
                return True
        return False

    def move_to(self, index: int) -> None:
        self._top_is_held &= index == self.cursor
        self.cursor = max(0, min(index, self.total - 1))
        self.top = max(0, self.cursor - self.page + 1, min(self.top, self.cursor, self.total - self.page))

    def turn_page(self, direction: int) -> None:
        self.top += direction * self.page
        self.move_to(self.cursor + direction * self.page)

    def lacks_rows(self, margin: int = 0) -> bool:
        """Whether a row in view, or within `margin` of it, is outside the window."""
        first, end = max(0, self.top - margin), min(self.total, self.top + self.page + margin)
        return first < end and (first < self.offset or end > self.offset + len(self.rows))

    def has_room_for(self, column_id: str) -> bool:
        return any(column.id == column_id for column, _ in self._arranged)

    def draw(self, width: int, height: int, otherwise: Text = "", lean: bool = False) -> list[Line]:
        """The heading and the rows in view, or `otherwise` where there are none.

        A `lean` cursor shades only the first columns, so moving it takes far fewer bytes.
        """
        self.page = max(1, height - 1)
        self.move_to(self.cursor)
        if self._arranged_for != (width, self.columns):
            self._arranged_for, self._needs = (width, self.columns), {}
            self._arranged, self._drawn = arrange(self.columns, width - 3), {}
        held = self._top_is_held and self.cursor >= self.page > 3
        in_view = [*range(self.top, min(self.total, self.top + self.page))]
        if held:
            in_view = [*range(self.page - 2), self.cursor]
        self._draw_rows(in_view, width)
        self.in_view = [*in_view[:-1], None, self.cursor] if held else [*in_view]
        if self._heading_for != (wanted := (width, self._arranged, self.query)):
            self._heading_for = wanted
            self.heading = self._line([self._title(*each) for each in self._arranged], width)
        if not self.total:
            message = wrap(otherwise, min(width - 4, 72))
            blank = [fit("", width)] * max(0, (height - 1 - len(message)) // 3)
            return [self.heading, *blank, *(fit(part, width, "center") for part in message)]
        waiting = (Span(" "), *fit(Span(" …", "faint"), width - 2), Span(" "))
        lines = [
            self._with_mark(*self._drawn[index]) if index in self._drawn else waiting for index in in_view
        ]
        at = in_view.index(self.cursor)
        lines[at] = self._with_cursor(lines[at], lean)
        if held:
            lines.insert(at, fit(Span(f"  … {self.cursor - at:,} more", "faint"), width))
        return [self.heading, *lines]

    def draw_ahead(self, index: int) -> Line:
        """Draw a row before it scrolls into view, and return its line."""
        if self._arranged_for:
            shown = [each for each in self.in_view if each is not None]
            self._draw_rows([*shown, index], self._arranged_for[0])
        return self._drawn[index][1] if index in self._drawn else ()

    def _with_mark(self, row: Row, line: Line) -> Line:
        if self.marks and self.key(row) in self.marks:
            return (line[0], Span("●", "accent"), *line[2:])
        return line

    def _with_cursor(self, line: Line, lean: bool) -> Line:
        inner, shaded = line[1:-1], len(line)
        if lean:
            edges = list(accumulate(room + GAP for _, room in self._arranged))
            reach = max([edge for edge in edges if edge <= LEAN_REACH], default=edges[0])
            shaded = bisect_left(list(accumulate([cell_len(span.text) for span in inner])), reach)
        end = Span("▐", "accent") if lean else Span(" ", "cursor")
        return (Span("▌", "cursor accent"), *tinted(inner[:shaded], "cursor"), *inner[shaded:], end)

    def _draw_rows(self, indexes: list[int], width: int) -> None:
        """Draw the rows that are not drawn yet, and all of them if their cells change the columns' widths."""
        if self._drawn.keys() >= set(indexes):
            return
        rows = {index: row for index in indexes if (row := self.at(index)) is not None}
        drawn = {index: self._drawn[index] for index in rows if index in self._drawn}
        needs = self._needs.copy()
        cells = {index: self._cells(row) for index, row in rows.items() if index not in drawn}
        if needs != self._needs:
            arranged = arrange(self.columns, width - 3, self._needs)
            if arranged != self._arranged:
                self._arranged, drawn = arranged, {}
                cells = {index: self._cells(row) for index, row in rows.items()}
        self._drawn = drawn | {index: (rows[index], self._line(cells[index], width)) for index in cells}

    def _cells(self, row: Row) -> list[Text]:
        cells = [column.cell(row) for column, _ in self._arranged]
        for cell, (column, _) in zip(cells, self._arranged, strict=True):
            self._needs[column.id] = max(self._needs.get(column.id, 0), width_of(cell))
        return cells

    def _title(self, column: Column[Row], room: int) -> Span:
        if column.id != self.query.sort:
            return Span(column.title, "heading")
        return Span(column.title[: room - 1] + ("▼" if self.query.descending else "▲"), "heading accent")

    def _line(self, cells: list[Text], width: int) -> Line:
        parts: list[Span] = []
        for cell, (column, room) in zip(cells, self._arranged, strict=True):
            parts += [Span(" " * (GAP if parts else 1)), *fit(cell, room, column.align)]
        spare = width - 1 - sum(room + GAP for _, room in self._arranged)
        inner = [*parts, Span(" " * spare)] if spare >= 0 else fit(parts, width - 2)
        return (Span(" "), *inner, Span(" "))
