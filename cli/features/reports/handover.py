from collections.abc import Iterator
from datetime import datetime
from typing import Annotated

import typer

from api_client.reports import ReportsApi
from cli.shared.output import Format, FormatOption, print_items, print_json, say
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from domain.calendar import wall_clock
from domain.handover import AcceptHandover, Handover, WriteHandoverNote

app = typer.Typer(help="Hand the shift over.", no_args_is_help=True)

COLUMNS = ["topic", "at", "who", "text"]


@app.command()
def show(profile: ProfileOption = None, url: UrlOption = None, format: FormatOption = Format.TABLE) -> None:
    """What the next shift needs to know."""
    state = call(profile, url, lambda client: ReportsApi(client).handover())
    if format == Format.JSON:
        print_json(state)
        return
    say(f"{state.organisation} since {wall_clock(state.since)}, version {state.version}")
    print_items((dict(zip(COLUMNS, row, strict=True)) for row in _rows(state)), COLUMNS, format)
    for what, shown, count in (
        ("alerts", state.alerts, state.alert_count),
        ("changes", state.changes, state.change_count),
    ):
        if count > len(shown):
            say(f"These are the newest {len(shown)} of {count:,} {what}.")


@app.command()
@sends
def note(text: Annotated[str, typer.Argument(show_default=False)]) -> WriteHandoverNote:
    """Leave a note for the next shift."""
    return WriteHandoverNote(note=text)


@app.command()
@sends
def accept() -> AcceptHandover:
    """Take the shift over."""
    return AcceptHandover()


def _rows(state: Handover) -> Iterator[tuple[str, datetime, str | None, str]]:
    """What the next shift must do comes first."""
    yield from (("request", each.requested_at, each.requested_by, each.summary) for each in state.requests)
    yield from (("halted", why.since, each.id, why.text) for each in state.halted for why in each.causes)
    yield from (("slowed", why.since, each.id, why.text) for each in state.slowed for why in each.slowdowns)
    for task in state.documentation:
        yield (
            "documentation",
            task.stopped.at,
            task.member,
            f"Stop {task.stop} is {task.status} ({task.due_on})",
        )
    yield from (("note", each.at, each.user, each.text) for each in state.notes)
    yield from (("alert", each.at, each.member, each.text) for each in state.alerts)
    yield from (("change", each.at, each.member, each.text) for each in state.changes)
    yield from (("earlier_note", each.at, each.user, each.text) for each in state.earlier_notes)
