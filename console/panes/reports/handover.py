"""The shift handover: its summary, its notes and accepting it."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from api_client.reports import ReportsApi
from console.dialogs.command import CommandDialog
from console.panes.arp.wording import ending, return_would_breach, short_name
from console.panes.reports.unsent_text import KeepsTextDialog
from console.shell.actions import action
from console.shell.event_text import event_word
from console.shell.shell import Shell
from console.shell.state import State
from console.shell.viewer import Viewer
from console.wording import day_and_clock, duration, when
from domain.arp.views import Cause
from domain.commands import Outcome
from domain.events import Event
from domain.handover import AcceptHandover, Handover, Note, WriteHandoverNote
from domain.money import counted
from domain.rights import Privilege
from widgets.details import Block, Heading, Pair
from widgets.fields import Notes
from widgets.status_bar import Hint
from widgets.text import Span, Text, fit


@action("handover", "H", "Hand the shift over, or take it on", label="handover", rank=78)
async def show_handover(shell: Shell) -> None:
    shell.open(HandoverDialog(shell, await ReportsApi(shell.client).handover()))


class NoteDialog(KeepsTextDialog):
    kept = ("note",)


class HandoverDialog(Viewer):
    def __init__(self, shell: Shell, state: Handover) -> None:
        title = f"Handover of {state.organisation} at {day_and_clock(state.now)}"
        super().__init__(shell, title, list(_blocks(state, shell.state)), width=110)
        self._state = state

    @property
    def _may_write(self) -> bool:
        return self.shell.state.holds(Privilege.SHIFT) and not self.shell.read_only

    def press(self, key: str) -> None:
        if key == "n" and self._may_write:
            self._write_note()
        elif key == "a" and self._may_write:
            self._accept()
        else:
            super().press(key)

    def _write_note(self) -> None:
        self.shell.open(
            NoteDialog(
                self.shell,
                WriteHandoverNote,
                "Note for the next shift",
                [Notes("note", "Note", rows=8, hint="Enter starts a line, and Tab goes to the button")],
                describe=lambda _: [],
                done=self._show_again,
            )
        )

    def _show_again(self, _: Outcome) -> None:
        self.shell.close(self)
        self.shell.keys.wait_for(show_handover(self.shell))

    def _accept(self) -> None:
        self.shell.close(self)
        command = AcceptHandover(expected_version=self._state.version)
        self.shell.open(
            CommandDialog(
                self.shell,
                AcceptHandover,
                "Take the shift over",
                build=lambda _: command,
                intro=["Your acceptance goes into the log, with what was open at this moment."],
                verb="Accept",
            )
        )

    def hints(self) -> Sequence[Hint]:
        own: list[Hint] = [("n", "leave a note"), ("a", "accept")] if self._may_write else []
        return [*own, *super().hints()]


def _blocks(state: Handover, live: State) -> Iterator[Block]:
    now = state.now
    duties = [Pair(f"{number}.", duty) for number, duty in enumerate(_duties(state, live), 1)]
    began = "No handover has been accepted yet, so this covers the last 12 hours."
    if state.accepted_by:
        began = f"{state.accepted_by} took this shift over on {day_and_clock(state.since)}."
    sections: dict[str, list[Block]] = {
        "The next shift must": [*duties] or [Span("Only keep watch. Nothing is open.", "good")],
        "Notes for the next shift": _notes(state.notes, now) or [Span("None so far.", "muted")],
        "Unacknowledged alerts": _events(state.alerts, state.alert_count, now),
        "Notes that this shift was given": _notes(state.earlier_notes, now),
        "Changed in this shift": [
            Span(began, "muted"),
            *(_events(state.changes, state.change_count, now) or [Span("Nothing.", "muted")]),
        ],
    }
    for title, blocks in sections.items():
        if blocks:
            yield Heading(title)
            yield from blocks


def _duties(state: Handover, live: State) -> Iterator[Text]:
    """The most urgent first."""
    now = state.now
    for request in sorted(state.requests, key=lambda request: request.expires_at):
        yield [
            Span(f"Approve or reject by {when(request.expires_at, now)}", "accent strong"),
            f"  {request.summary} ({request.requested_by})",
        ]
    for member in state.halted:
        if member.cancels_outstanding:
            yield [Span(f"Chase the cancels of {member.id}", "bad strong"), f"  {member.cancels}"]
    for member in state.halted:
        yield from (_cause(f"Follow up the halt of {member.id}", why, "bad", now) for why in member.causes)
    for task in state.documentation:
        duty = Span(
            f"Document the stop of {task.member}", "bad strong" if task.status == "overdue" else "warn strong"
        )
        yield [
            duty,
            f"  Of {when(task.stopped.at, now)} by {task.clearer}, {task.status}, end of {task.due_on}",
        ]
    for member in state.slowed:
        yield from (
            _cause(f"Follow up the slowdown of {member.id}", why, "slow", now) for why in member.slowdowns
        )
    for member in live.live_members.values():
        if temporary := [limit for limit in member.limits if limit.until]:
            limit = max(temporary, key=lambda limit: (return_would_breach(limit), limit.level))
            yield [
                Span(f"Watch the temporary {short_name(limit)} of {member.id}", "warn strong"),
                "  ",
                ending(limit, now),
            ]
        for block in (one for one in live.restrictions(member.id) if one.kind == "block"):
            yield [Span(f"Follow up the block of {member.id}", "slow strong"), f"  {block.text}"]
    if live.board and live.board.stale:
        yield [
            Span("Check the feed", "warn strong"),
            f"  {counted(len(live.board.stale), 'member has', 'members have')} old figures",
        ]
    if state.alert_count:
        yield Span(f"Acknowledge {counted(state.alert_count, 'alert')}", "warn strong")


def _notes(notes: list[Note], now: datetime) -> list[Block]:
    return [Pair(f"{when(note.at, now)} {note.user}", note.text) for note in notes]


def _cause(duty: str, cause: Cause, tone: str, now: datetime) -> Text:
    delay = f", by {cause.delay_ms:,} ms" if cause.delay_ms else ""
    since = f"\nFor {duration(now - cause.since)}{delay}. {cause.remedy}"
    return [Span(duty, f"{tone} strong"), f"  {cause.text}", Span(since, "muted")]


def _events(events: list[Event], count: int, now: datetime) -> list[Block]:
    """Newest first."""
    lines: list[Block] = [
        Pair(
            [when(event.at, now), " ", fit(event_word(event), 12), " ", Span(event.member or "", "strong")],
            [event.text, Span(f"  {'+'.join(filter(None, (event.user, event.approved_by)))}", "muted")],
        )
        for event in reversed(events)
    ]
    if count > len(events):
        lines.append(Span(f"and {counted(count - len(events), 'earlier one')}, in the Events pane", "muted"))
    return lines
