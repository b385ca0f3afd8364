"""Exporting the daily risk event report."""

from datetime import date
from pathlib import Path
from typing import cast, get_args

from api_client.reports import ReportsApi
from console.dialogs.files import FileDialog, Progress
from console.shell.actions import action
from console.shell.shell import Shell
from domain.asof import parse_day
from domain.calendar import FRANKFURT
from domain.errors import Invalid
from domain.reports import ReportFormat
from widgets.fields import Field


@action(
    "report",
    "",
    "Export the daily risk event report as HTML, XML or CSV",
    usage="[DAY]",
    complete=lambda *_: ("today", "yesterday"),
    rank=55,
)
def export_report(shell: Shell, argument: str) -> None:
    state = shell.state
    shown: date = (state.as_of or state.now).astimezone(FRANKFURT).date()
    day = parse_day(argument, state.now) if argument else shown

    async def write(path: Path, _: Progress) -> None:
        from formats.files import write_bytes

        format = path.suffix.lower().removeprefix(".")
        if format not in get_args(ReportFormat):
            raise Invalid("bad_name", "The name must end in .html, .xml, .csv or .json.", field="path")
        member = dialog.form.values["member"]
        write_bytes(
            path, await ReportsApi(shell.client).daily_report_file(cast(ReportFormat, format), day, member)
        )
        shell.say(f"Wrote the report for {day} to {path}.")

    view = Field(
        "member",
        "View of",
        required=False,
        suggest=sorted(state.live_members),
        strict=True,
        hint=f"A member, or blank for all that {state.me.organisation} sees",
    )
    dialog = FileDialog(
        shell,
        f"Daily risk event report for {day}",
        write,
        initial=f"risk-events-{day}.html",
        saving=True,
        intro=["The name's ending picks .html, .xml or .csv.", "For another day, type :report DAY."],
        fields=[view],
    )
    shell.open(dialog)
