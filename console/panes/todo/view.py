from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from console.panes.arp.member_details import standing
from console.panes.todo.items import Item, Step, items
from console.panes.todo.steps import take_step
from console.shell.event_text import alert_list
from console.shell.shell import Shell
from console.shell.table_view import ListView, MarksRows
from console.wording import NOTHING, duration, when
from domain.commands import Request
from domain.events import Event
from widgets.columns import Column
from widgets.details import Block, Heading, Pair
from widgets.text import Span, Text

_LISTED_ALERTS = 20


def _step(item: Item) -> str:
    return f":{item.command}" if item.step == Step.COMMAND else item.step.value


class TodoView(ListView[Item], MarksRows):
    title = "To do"
    empty = "Nothing waits for you. New halts, breaches, approvals and duties will show here."
    live = True
    labels: ClassVar[Mapping[str, str]] = {"open": "settle", "stop": "stop member"}
    worst_first = True
    details_beside_from = 170

    def __init__(self, shell: Shell) -> None:
        self.columns = [
            Column("Status", lambda item: item.word, 6, whole=True),
            Column("Member", lambda item: Span(item.member or "", "strong"), 6),
            Column("What waits", lambda item: item.text, 38, grow=400, name="text"),
            Column("Age", self._age, 7, "right", from_width=90, value=lambda item: item.at),
            Column("Enter", lambda item: Span(_step(item), "accent"), 11, whole=True, drop=1),
        ]
        super().__init__(shell)
        self._alerts: list[Event] = []
        self._requests: list[Request] = []
        self._read_for: tuple[list[int], int] = ([], 0)
        # Where the cursor is to go once the rows are up to date.
        self._start_at: str | None = None

    def _age(self, item: Item) -> Text:
        return Span(duration(self.shell.state.now - item.at), "muted") if item.at else NOTHING

    def key(self, row: Item) -> tuple[str, ...]:
        return row.key

    def entered(self) -> None:
        self.start_at(newest=False)

    def start_at(self, newest: bool) -> None:
        self._start_at = "newest" if newest else "first"

    @property
    def ready(self) -> bool:
        return self.loaded and self._start_at is None

    async def load(self) -> Sequence[Item]:
        client, board = self.shell.client, self.shell.state.board
        assert board
        if board.alerts != self._read_for[0]:
            self._alerts = (await client.events(unacknowledged=True, latest=True)).items
        if board.last_seq != self._read_for[1]:
            self._requests = await client.requests() if board.pending_requests else []
        self._read_for = board.alerts, board.last_seq
        return items(self.shell.state, self._alerts, self._requests)

    async def fetch(self) -> None:
        before = self.row
        await super().fetch()
        if before and self._start_at is None and all(item.key != before.key for item in self.table.rows):
            # Keys that were typed for the settled item must not act on the next.
            self.shell.keys.ignore_typing()
            self._start_at = "first"
        dated = [
            (item.at, item.alerts[-1].seq if item.alerts else 0, item.key)
            for item in self.table.rows
            if item.at
        ]
        if self._start_at == "newest" and dated:
            self.table.find(max(dated)[2])
        elif self._start_at:
            self.table.move_to(0)
        self._start_at = None

    def note(self) -> Text:
        """Offers the shortcut only when it would skip no decision."""
        steps = [item.step for item in self.table.rows if item.alerts]
        if steps[1:] and {*steps} == {Step.ACKNOWLEDGE} and not self.shell.read_only:
            return [Span(self.shell.keys.hint("acknowledge-all"), "key"), " acknowledges all of these"]
        return ""

    def open_row(self, row: Item) -> Any:
        return take_step(self.shell, row)

    def details_title(self, row: Item) -> Text:
        return [Span(row.word.text.strip()), f" {row.member}" if row.member else ""]

    def details(self, row: Item) -> Sequence[Block]:
        state, keys = self.shell.state, self.shell.keys
        choices = [Span(keys.hint("open"), "key"), f" {_step(row)}"]
        if row.alerts and row.step != Step.ACKNOWLEDGE:
            choices += [
                "   ",
                Span(keys.hint("acknowledge-item"), "key"),
                " acknowledge, and leave it as it is",
            ]
        blocks: list[Block] = [row.text, choices]
        if row.request:
            blocks.append(
                Pair("Asked", f"by {row.request.requested_by} at {when(row.request.requested_at, state.now)}")
            )
        if member := state.members.get(row.member or ""):
            blocks += [Heading(f"{member.id} · {member.name}"), *standing(member, state)]
        if row.alerts:
            blocks += [Heading("Open alerts"), *alert_list(row.alerts[-_LISTED_ALERTS:], state.now)]
        return blocks
