"""Finding events, and acknowledging alerts."""

from collections.abc import Sequence
from datetime import datetime

from console.dialogs.command import CommandDialog
from console.dialogs.form import FormDialog, Values
from console.dialogs.second_user import report_outcome
from console.dialogs.submission import Submission
from console.panes.events.view import EventsView
from console.panes.overview.view import OverviewView
from console.shell.actions import action
from console.shell.event_text import alert_list
from console.shell.shell import Shell
from console.wording import day_and_clock
from domain.alerts import AcknowledgeAlerts
from domain.arp.views import MemberView
from domain.asof import FORMS, parse_moment
from domain.calendar import FRANKFURT
from domain.errors import Conflict, Invalid
from domain.events import Event, Severity
from domain.money import counted
from domain.rights import Level, Privilege
from widgets.fields import Choice, Field, yes_no

SHIFT = Privilege.SHIFT


@action("events", "", "Show the event log, filtered by any words", usage="[WORDS]")
def show_events(shell: Shell, argument: str) -> None:
    shell.go_to(EventsView).ask(filter=argument)


@action(
    "messages",
    "m",
    "Show the member's events and messages",
    label="messages",
    on=OverviewView,
    rank=46,
)
def show_messages(shell: Shell, member: MemberView) -> None:
    shell.go_to(EventsView).ask(filter=member.id)


def _time_field(shell: Shell, name: str, label: str, required: bool = False) -> Field:
    def parse(text: str) -> datetime:
        try:
            return parse_moment(text, shell.state.now)
        except Invalid as refusal:
            raise ValueError(refusal.message) from None

    return Field(name, label, required=required, hint=FORMS, parse=parse, echo=day_and_clock)


@action("jump", "t", "Jump to a time", label="jump to time", on=EventsView, usage="[TIME]", rank=41)
def jump(shell: Shell, view: EventsView, argument: str) -> None:
    if not argument:
        fields = [_time_field(shell, "time", "Time", required=True)]
        shell.open(
            FormDialog(
                shell, "Jump to a time", fields, lambda values: view.jump_to(values["time"]), verb="Jump"
            )
        )
        return
    view.jump_to(parse_moment(argument, shell.state.now))


@action("find", "f", "Filter by member, severity, type and time", label="find", on=EventsView, rank=40)
def find(shell: Shell, view: EventsView) -> None:
    def apply(values: Values) -> None:
        words = [values.pop("member"), "open" if values.pop("open") else None, values.pop("text")]
        for name, value in values.items():
            if value:
                words.append(
                    f"{name}:{value.astimezone(FRANKFURT):%Y-%m-%dT%H:%M:%S}"
                    if name in ("since", "until")
                    else f"{name}:{value}"
                )
        view.ask(filter=" ".join(filter(None, words)))

    severities = {None: "any", Severity.WARNING: "warning or worse", Severity.CRITICAL: "critical"}
    fields = [
        Field("member", "Member", required=False, suggest=sorted(shell.state.members), strict=True),
        Choice("severity", "Severity", options=severities),
        Field("type", "Type", required=False, suggest=sorted({event.type for event in view.table.rows})),
        _time_field(shell, "since", "From"),
        _time_field(shell, "until", "Until"),
        Field("text", "Text", required=False),
        yes_no("open", "Open alerts only"),
    ]
    shell.open(FormDialog(shell, "Find events", fields, apply, verb="Filter"))


def confirmation(shell: Shell, alerts: Sequence[Event]) -> CommandDialog:
    return CommandDialog(
        shell,
        AcknowledgeAlerts,
        f"Acknowledge {counted(len(alerts), 'alert')}",
        fixed={"seqs": [alert.seq for alert in alerts]},
        describe=lambda _: alert_list(alerts, shell.state.now),
        verb="Acknowledge",
        done=lambda _: shell.clear_marks(),
    )


async def _open_alerts(shell: Shell, members: Sequence[str] = ()) -> list[Event]:
    only = members[0] if len(members) == 1 else None
    page = await shell.client.events(unacknowledged=True, latest=True, member=only)
    alerts = [alert for alert in page.items if not members or alert.member in members]
    if not alerts:
        whose = f"{only} has" if only else "The marked members have"
        raise Conflict("no_alerts", f"{whose} no open alert." if members else "No alert is open.")
    return alerts


def _on_open_alert(shell: Shell) -> bool:
    return shell.view is not None and shell.state.is_open_alert(shell.view.row)


def _any_open(shell: Shell) -> bool:
    return bool(shell.state.board and shell.state.board.alert_count)


@action(
    "acknowledge",
    "a",
    "Acknowledge this alert",
    label="acknowledge",
    on=EventsView,
    writes=SHIFT,
    shown=_on_open_alert,
    rank=30,
)
async def acknowledge(shell: Shell, view: EventsView, rows: list[Event]) -> None:
    alerts = sorted((row for row in rows if row.alert), key=lambda alert: alert.seq)
    if not alerts:
        raise Conflict(
            "no_alert",
            f"This event is no alert. {shell.keys.hint('acknowledge-all')} lists those that are open.",
        )
    if view.marked or shell.state.me.level(SHIFT) < Level.ALONE:
        shell.open(confirmation(shell, alerts))
    else:
        (row,) = alerts
        outcome = await Submission(shell, AcknowledgeAlerts(seqs=[row.seq])).send()
        await report_outcome(shell, f"Acknowledge: {row.text}", outcome)


@action(
    "acknowledge-member",
    "a",
    "Acknowledge the member's alerts",
    label="acknowledge",
    on=OverviewView,
    writes=SHIFT,
    shown=_any_open,
    rank=31,
)
async def acknowledge_member(shell: Shell, members: list[MemberView]) -> None:
    shell.open(confirmation(shell, await _open_alerts(shell, [member.id for member in members])))


@action(
    "acknowledge-all",
    "A",
    "List the open alerts and acknowledge them",
    label="all alerts",
    writes=SHIFT,
    shown=lambda shell: _any_open(shell) and isinstance(shell.view, EventsView | OverviewView),
    rank=39,
)
async def acknowledge_all(shell: Shell) -> None:
    shell.open(confirmation(shell, await _open_alerts(shell)))
