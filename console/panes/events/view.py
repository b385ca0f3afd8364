from collections.abc import AsyncIterator, Sequence
from datetime import datetime

from console.panes.events.details import event_details
from console.panes.events.filters import HINT, parse_filter
from console.panes.events.history import History
from console.shell.event_text import alert_mark, beside_member, event_word
from console.shell.shell import Shell
from console.shell.table_view import MarksRows, TableView
from console.wording import clock, day, is_today
from domain.events import MAX_EVENT_PAGE, Event
from domain.money import counted
from widgets.columns import Column
from widgets.details import Block
from widgets.table import Query, select
from widgets.text import Span, Text

_MARGIN = 60
_EXPORTED = "seq at severity type member text user approved_by recipient tid hash"


class EventsView(TableView[Event], MarksRows):
    """Follows the log while the cursor is on its last row, and pauses anywhere else."""

    title = "Events"
    empty = "Nothing has happened yet. Breaches, stops and every change will show here."
    filter_hint = HINT
    knows_past = True
    # So that the marks of open alerts keep up with the board.
    live = True
    details_beside_from = 180
    details_share = 36

    def __init__(self, shell: Shell) -> None:
        self.columns = [
            Column("Day", lambda event: Span(day(event.at), "muted"), 10, sortable=False, from_width=140),
            Column("Time", lambda event: Span(clock(event.at), "muted"), 8, value=lambda event: event.seq),
            Column("", lambda event: alert_mark(shell.state.is_open_alert(event)), 1),
            Column("Event", event_word, 12, drop=1),
            Column("Member", lambda event: Span(event.member or "", "strong"), 6),
            Column("What happened", beside_member, 38, grow=400, value=lambda event: event.text, name="text"),
            Column(
                "By",
                lambda event: Span(" + ".join(filter(None, [event.user, event.approved_by])), "muted"),
                11,
                from_width=124,
            ),
        ]
        super().__init__(shell)
        self.following = True
        self._history: History | None = None
        self._filtered_by = ""
        # Where the next fetch is to go: the first event from a moment, None being the start of the log.
        self._jumps: list[datetime | None] = []
        self._behind = False

    def key(self, row: Event) -> int:
        return row.seq

    @property
    def ready(self) -> bool:
        settled = not self._jumps and not (self.following and self._history and self._history.has_newer)
        return self.loaded and settled and self._filtered_by == self.table.query.filter

    async def fetch(self) -> None:
        text = self.table.query.filter
        if self._history is None or text != self._filtered_by:
            await self._start_with(text)
        history = self._history
        assert history
        if self._jumps:
            found, self._jumps = await history.go_to(self._jumps[-1]), []
            self.following = found is None
            self._wanted = found and found.seq
            self._show()
        if self.following and (history.has_newer or "unacknowledged" in history.filter):
            await history.go_to_latest()
        elif self._behind:
            self._behind = False
            if await history.catch_up(self.following):
                self._behind = self.outdated = True
        if history.has_older and not self.following and self.table.cursor < _MARGIN:
            await history.add_older()
        elif history.has_newer and self.table.total - self.table.cursor < _MARGIN:
            await history.add_newer()
        self._show()

    async def _start_with(self, text: str) -> None:
        self._history = None
        try:
            history = History(self.shell.client, parse_filter(text, self.shell.state))
            await history.go_to_latest()
            self._history, self.following = history, self.table.query.sort is None
        finally:
            self._filtered_by = text
            self._show()

    def take_events(self, events: Sequence[Event]) -> None:
        history = self._history
        if history and not (history.filter or self._behind or self.loader.running):
            history.take(events, self.following)
            self._show()
        else:
            self._behind = self.outdated = True

    def _show(self) -> None:
        query = self.table.query
        events = self._history.events if self._history else []
        self.show(select(events, self.columns, Query("", query.sort, query.descending)))
        if self.following:
            self.table.move_to(self.table.total)

    def query_changed(self) -> None:
        self.following = self.table.query.sort is None
        self.reload()

    def moved(self) -> None:
        table, history = self.table, self._history
        if history is None or table.query.sort:
            return
        self.following = table.cursor >= table.total - 1 and not history.has_newer
        if self.following:
            history.arrived = 0
        elif (history.has_older and table.cursor < _MARGIN) or (
            history.has_newer and table.total - table.cursor < _MARGIN
        ):
            self.reload()

    def go_to_end(self, last: bool) -> None:
        if not last:
            self.jump_to(None)
            return
        self.ask(sort=None)
        self.table.move_to(self.table.total)
        if self._history:
            self._history.arrived = 0

    def jump_to(self, moment: datetime | None) -> None:
        self._jumps.append(moment)
        self.ask(sort=None)
        self.following = False

    def note(self) -> Text:
        if self.following:
            return "" if self.shell.state.as_of else Span("following", "good")
        arrived = self._history.arrived if self._history else 0
        state = f"the {self.table.total:,} loaded, sorted" if self.table.query.sort else "paused"
        return [
            Span(f"{state}, {arrived:,} new" if arrived else state, "warn"),
            f" · {self.shell.keys.hint('bottom')} follows",
        ]

    def position(self) -> Text:
        """With the day unless it is today, since a narrow table shows only the time."""
        if self.row is None:
            return counted(0, "event")
        earlier = "" if is_today(self.row.at, self.shell.state.now) else f"{day(self.row.at)} · "
        return [Span(earlier, "past"), f"event {self.row.seq:,}"]

    async def all_rows(self) -> AsyncIterator[Sequence[Event]]:
        history, after = self._history, 0
        while history:
            page = await history.page(after=after, limit=MAX_EVENT_PAGE)
            yield page.items
            if len(page.items) < MAX_EVENT_PAGE:
                return
            after = page.next

    def export_columns(self) -> Sequence[Column[Event]]:
        return [Column.of_attribute(name) for name in _EXPORTED.split()]

    def details_title(self, row: Event) -> Text:
        return [event_word(row), f" {row.member}" if row.member else ""]

    def details(self, row: Event) -> Sequence[Block]:
        return event_details(row, self.shell.state)
