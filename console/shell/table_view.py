"""Views that are a table with details: of rows held in memory, or of a window on a larger source."""

from collections.abc import AsyncIterator, Hashable, Sequence
from dataclasses import replace
from typing import Any, Generic

from console.shell.shell import Shell
from console.shell.view import View
from console.shell.viewer import LiveViewer
from domain.money import counted
from widgets.columns import Column, Row
from widgets.details import Block, Pair
from widgets.table import Query, Table, Window, select
from widgets.text import Line, Span, Text, joined


class MarksRows:
    """Marks a table in which Space marks rows, so that one command acts on all of them."""


class TableView(View, Generic[Row]):
    columns: Sequence[Column[Row]] = ()
    # Says how to fill the table.
    empty = "Nothing here yet."
    filter_hint = "word  !word  column:word"
    has_details = True
    # Whether the order changes by itself, with the worst on top, which must then stay in view.
    worst_first = False
    # Whether the cursor shades only the first columns even beside the details, which saves bytes.
    lean_cursor = False

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.table: Table[Row] = Table(self.columns, self.key)
        self.table.keeps_top = self.worst_first
        self._wanted: Hashable | None = None

    def key(self, row: Row) -> Hashable:
        """The row's identity, on which the cursor stays."""
        raise NotImplementedError

    def all_rows(self) -> AsyncIterator[Sequence[Row]]:
        """Every row that passes the filter, in batches, for an export."""
        raise NotImplementedError

    def export_columns(self) -> Sequence[Column[Row]]:
        """Override where a file should have other columns than the screen, so that it imports again."""
        return [column for column in self.table.columns if column.title]

    @property
    def is_empty(self) -> bool:
        return self.loaded and not self.table.total

    @property
    def row(self) -> Row | None:
        return self.table.row

    @property
    def query(self) -> Query:
        return self.table.query

    def restore(self, query: Query) -> None:
        known = any(column.id == query.sort and column.sortable for column in self.table.columns)
        self.table.query = query if known else Query(query.filter)

    @property
    def marked(self) -> list[Row]:
        return list(self.table.marks.values())

    def clear_marks(self) -> None:
        self.table.marks = {}

    def details(self, row: Row) -> Sequence[Block]:
        return [Pair(column.title, column.cell(row)) for column in self.table.columns if column.title]

    def open_row(self, row: Row) -> Any:
        """What Enter does. It may be async."""
        key = self.key(row)

        def read() -> Sequence[Block] | None:
            return self.details(self.row) if self.row is not None and self.key(self.row) == key else None

        self.shell.open(LiveViewer(self.shell, self.details_title(row), read))

    def ask(self, **changes: Any) -> None:
        """Change the `filter`, `sort` or `descending` of the query."""
        self.table.query = replace(self.table.query, **changes)
        self.query_changed()

    def query_changed(self) -> None:
        self.reload()

    def seek(self, key: Hashable) -> None:
        """Put the cursor on this row, now or as soon as the rows are there."""
        self._wanted = None if self.table.find(key) else key

    def moved(self) -> None:
        """Called after the user has moved the cursor."""

    def go_to_end(self, last: bool) -> None:
        self.table.move_to(self.table.total if last else 0)
        self.moved()

    def show(self, rows: Sequence[Row], offset: int = 0, total: int | None = None) -> None:
        self.table.show(rows, offset, total)
        if self._wanted is not None:
            self.table.find(self._wanted)
            self._wanted = None

    def draw(self, width: int, height: int) -> list[Line]:
        return self.table.draw(
            width, height, self._instead_of_rows(), self.lean_cursor or not self.shell.show_details
        )

    def _instead_of_rows(self) -> Text:
        if self.failure:
            return [Span("Could not load this.\n", "bad strong"), Span(self.failure, "bad")]
        if not self.loaded:
            return Span("Loading…", "muted")
        if self.table.query.filter:
            return Span(f"Nothing matches “{self.table.query.filter}”. Esc clears the filter.", "muted")
        return Span(self.empty, "muted")

    def status(self) -> Text:
        text = self.table.query.filter
        if not (text or self.failure or self.table.marks):
            return ""
        failure = Span(f"not up to date: {self.failure}" if self.failure and self.table.total else "", "bad")
        marks = Span(f" {len(self.table.marks):,} marked " if self.table.marks else "", "badge-accent")
        parts = joined([Span(f" / {text} " if text else "", "badge-accent"), marks], " ")
        return joined([[parts, " Esc clears"] if parts else "", failure], "  ")

    def position(self) -> Text:
        table = self.table
        if table.total > table.page:
            return f"{table.cursor + 1:,} of {table.total:,}"
        return counted(table.total, "row") if table.total else ""


class ListView(TableView[Row]):
    """Loads all its rows, and filters and sorts them itself."""

    _rows: Sequence[Row] = ()

    async def load(self) -> Sequence[Row]:
        """The rows in their natural order, the worst first."""
        raise NotImplementedError

    async def fetch(self) -> None:
        self._rows = await self.load()
        if marks := self.table.marks:
            self.table.marks = {self.key(row): row for row in self._rows if self.key(row) in marks}
        self.query_changed()

    def query_changed(self) -> None:
        self.show(select(self._rows, self.table.columns, self.table.query))

    async def all_rows(self) -> AsyncIterator[Sequence[Row]]:
        yield self.table.rows


class WindowView(TableView[Row]):
    """Asks its source for a window at a time, and leaves filtering and sorting to it."""

    window_size = 300
    export_batch = 1_000
    _shown_query = Query()

    async def window(self, query: Query, offset: int, limit: int) -> Window[Row]:
        raise NotImplementedError

    async def locate(self, query: Query, row: Row) -> int | None:
        """Where a row is under a new query. Without an answer the cursor starts at the top."""
        return None

    @property
    def ready(self) -> bool:
        return (
            self.loaded
            and self.table.query == self._shown_query
            and not (self.table.total and self.row is None)
        )

    async def fetch(self) -> None:
        table = self.table
        query, row, cursor = table.query, table.row, table.cursor
        is_new = query != self._shown_query
        try:
            if is_new:
                cursor = (row is not None and await self.locate(query, row)) or 0
            offset = max(0, cursor - self.window_size // 2)
            window = await self.window(query, offset, self.window_size)
        finally:
            # Clear the old rows even if the new query fails, so that they are not mistaken for its result.
            if is_new:
                self._shown_query = query
                self.show([])
        if is_new:
            table.cursor = cursor
            self._wanted = self._wanted if row is None or self._wanted is not None else self.key(row)
        self.show(window.rows, offset, window.total)
        if table.lacks_rows() and table.cursor != cursor:
            self.reload()

    def moved(self) -> None:
        if self.table.lacks_rows(margin=self.window_size // 8):
            self.reload()

    async def all_rows(self) -> AsyncIterator[Sequence[Row]]:
        query, offset = self.table.query, 0
        while (window := await self.window(query, offset, self.export_batch)).rows:
            yield window.rows
            offset += len(window.rows)
            if offset >= window.total:
                return
