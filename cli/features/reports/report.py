from datetime import UTC, datetime
from typing import Annotated, Literal, cast, get_args

import typer

from api_client.reports import ReportsApi
from cli.shared.documents import OutputOption, deliver
from cli.shared.output import Format, print_items, say
from cli.shared.remote import ProfileOption, UrlOption, call
from domain.asof import parse_day
from domain.reports import DailyReport, ReportFormat

COLUMNS = ["section", "seq", "at", "member", "requester", "confirmer", "text"]


def report(
    day: Annotated[str | None, typer.Argument(help="today, yesterday, 2026-12-18 or 18.12.2026.")] = None,
    member: Annotated[
        str | None, typer.Option(metavar="ID", parser=str.upper, help="As this member sees the day.")
    ] = None,
    format: Annotated[
        Literal["table", "csv", "json", "xml", "html"] | None,
        typer.Option(case_sensitive=False, help="By default a table, or what the output's name ends in."),
    ] = None,
    output: OutputOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """The daily risk event report: stops, breaches, slowdowns, violations and limit changes."""
    wanted = parse_day(day, datetime.now(UTC)) if day else None
    chosen = format or (output.suffix.lower().removeprefix(".") if output else "table")
    if chosen in get_args(ReportFormat):
        kind = cast(ReportFormat, chosen)
        deliver(
            call(profile, url, lambda client: ReportsApi(client).daily_report_file(kind, wanted, member)),
            output,
        )
    elif output:
        raise typer.BadParameter("a file needs --format, or an ending, of csv, json, xml or html")
    else:
        _print(call(profile, url, lambda client: ReportsApi(client).daily_report(wanted, member)))


def _print(report: DailyReport) -> None:
    say(f"{report.day} in the view of {report.view}{'' if report.final else ', so far'}")
    rows = [
        vars(event) | {"section": section.name, "requester": event.user, "confirmer": event.approved_by}
        for section in report.sections
        for event in section.events
    ]
    print_items(rows, COLUMNS, Format.TABLE)
    say(f"Audit chain head: event {report.head_seq}, {report.head_hash}")
