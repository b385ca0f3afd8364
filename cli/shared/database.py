"""For verbs that open the database themselves."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from cli.shared.exits import Exit
from cli.shared.output import Format, print_items, print_json, say

if TYPE_CHECKING:
    from backend.core.audit import Verdict

DEFAULT_DATABASE = "sqlite:///riskdesk.db"
DATABASE_HELP = (
    "sqlite:///FILE or postgresql://USER@HOST/NAME. Its password belongs in ~/.pgpass or PGPASSWORD."
)

DatabaseOption = Annotated[str, typer.Option("--db", envvar="RISKDESK_DB", help=DATABASE_HELP)]


def print_head(head: dict[str, Any], format: Format) -> None:
    if format == Format.JSON:
        print_json(head)
    elif format == Format.CSV:
        print_items([head], list(head), format)
    else:
        print(f"{head['seq']}:{head['hash']}")


def report_verdict(verdict: "Verdict", format: Format) -> None:
    if verdict.intact:
        say(verdict.message)
    if verdict.intact or format != Format.TABLE:
        print_head(verdict._asdict(), format)
    else:
        print(verdict.message)
    if not verdict.intact:
        raise typer.Exit(Exit.REFUSED)
