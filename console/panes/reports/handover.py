"""The shift handover: its summary, its notes and accepting it."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from api_client.reports import ReportsApi
from console.dialogs.command import CommandDialog
from console.panes.reports.unsent_text import KeepsTextDialog
from console.shell.actions import action
from console.shell.event_text import event_word
from console.shell.shell import Shell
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
from widgets.text import Span, Text, fit, joined


@action("handover", "H", "Hand the shift over, or take it on", label="handover", rank=78)
async def show_handover(shell: Shell) -> None:
    shell.open(HandoverDialog(shell, await ReportsApi(shell.client).handover()))


class NoteDialog(KeepsTextDialog):
    kept = ("note",)


class HandoverDialog(Viewer):
    def __init__(self, shell: Shell, state: Handover) -> None:
        title = f"Handover of {state.organisation} at {day_and_clock(state.now)}"
        super().__init__(shell, title, list(_blocks(state)), width=110)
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


def _blocks(state: Handover) -> Iterator[Block]:
    now = state.now
    if state.accepted_by:
        yield Span(f"{state.accepted_by} took this shift over on {day_and_clock(state.since)}.", "muted")
    else:
        yield Span("No handover has been accepted yet, so this covers the last 12 hours.", "muted")
    yield _counts(state)
    sections: dict[str, list[Block]] = {
        "Notes for the next shift": _notes(state.notes, now) or [Span("None so far.", "muted")],
        "Halted": [_cause(each.id, why, "bad", now) for each in state.halted for why in each.causes],
        "Slowed down": [_cause(each.id, why, "slow", now) for each in state.slowed for why in each.slowdowns],
        "Documentation due": [
            Pair(
                Span(task.member, "strong"),
                [
                    f"Stop of {when(task.stopped.at, now)} by {task.clearer}, ",
                    Span(
                        f"{task.status}, end of {task.due_on}", "bad" if task.status == "overdue" else "warn"
                    ),
                ],
            )
            for task in state.documentation
        ],
        "Waiting for a second user": [
            Pair(each.requested_by, [each.summary, Span(f"  until {when(each.expires_at, now)}", "muted")])
            for each in state.requests
        ],
        "Unacknowledged alerts": _events(state.alerts, state.alert_count, now),
        "Notes that this shift was given": _notes(state.earlier_notes, now),
        "Changed in this shift": _events(state.changes, state.change_count, now)
        or [Span("Nothing.", "muted")],
    }
    for title, blocks in sections.items():
        if blocks:
            yield Heading(title)
            yield from blocks


def _counts(state: Handover) -> Text:
    parts = [
        (len(state.halted), "halted", "bad strong"),
        (len(state.slowed), "slowed", "slow strong"),
        (state.alert_count, "unacknowledged", "warn"),
        (len(state.requests), "pending", "accent"),
        (len(state.documentation), "to document", "warn"),
    ]
    return joined(
        (Span(f"{count:,} {word}", tone if count else "muted") for count, word, tone in parts), " · "
    )


def _notes(notes: list[Note], now: datetime) -> list[Block]:
    return [Pair(f"{when(note.at, now)} {note.user}", note.text) for note in notes]


def _cause(member: str, cause: Cause, tone: str, now: datetime) -> Block:
    delay = f", by {cause.delay_ms:,} ms" if cause.delay_ms else ""
    since = f"\nFor {duration(now - cause.since)}{delay}. {cause.remedy}"
    return Pair(Span(member, f"{tone} strong"), [cause.text, Span(since, "muted")])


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
