from typing import Annotated

import typer

from api_client.reports import ReportsApi
from cli.shared.documents import OutputOption, deliver
from cli.shared.output import Format, FormatOption, print_items, print_json
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from domain.documentation import DocumentStop

app = typer.Typer(help="The written documentation that a CM owes for each stop.", no_args_is_help=True)

COLUMNS = ["stop", "member", "clearer", "stopped_at", "revoked_at", "due_on", "status", "reason"]

StopArgument = Annotated[
    int, typer.Argument(min=1, help="The stop's number, from `list`.", show_default=False)
]


@app.command("list")
def list_tasks(
    include_done: Annotated[bool, typer.Option("--all", help="Those that are done too.")] = False,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """The stops that still need documenting."""
    tasks = call(
        profile, url, lambda client: ReportsApi(client).documentation_tasks(include_done=include_done)
    )
    rows = [
        vars(task)
        | {"stopped_at": task.stopped.at, "revoked_at": task.revoked and task.revoked.at}
        | {"reason": task.stopped.reason}
        for task in tasks
    ]
    print_items(tasks if format == Format.JSON else rows, COLUMNS, format)


@app.command()
def show(
    stop: StopArgument,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """What the record holds of a stop, and what has been written."""
    record = call(profile, url, lambda client: ReportsApi(client).documentation(stop))
    if format == Format.JSON:
        print_json(record)
        return
    lines = record.summary() | {"Deleted": record.deletion, "Positions": record.standing.positions_in_words()}
    lines |= record.written()
    print_items([{"item": item, "text": text} for item, text in lines.items()], ["item", "text"], format)


@app.command()
@sends
def write(
    stop: StopArgument,
    facts: Annotated[str, typer.Option(help="What happened.", show_default=False)],
    obligation: Annotated[str, typer.Option(help="Which obligation the member broke.", show_default=False)],
    positions: Annotated[str, typer.Option(help="Agreed limits and positions, beyond the record.")] = "",
    orders: Annotated[str, typer.Option(help="Orders affected, beyond the record.")] = "",
) -> DocumentStop:
    """Complete a stop's documentation, or replace its text."""
    return DocumentStop(stop=stop, facts=facts, obligation=obligation, positions=positions, orders=orders)


@app.command()
def export(
    stop: StopArgument, output: OutputOption = None, profile: ProfileOption = None, url: UrlOption = None
) -> None:
    """The printable HTML page."""
    deliver(call(profile, url, lambda client: ReportsApi(client).documentation_page(stop)), output)
