"""Verbs for the migration phase on a server."""

from datetime import datetime
from typing import Annotated

import typer

from api_client.tsl import TslApi
from cli.features.tsl import options as o
from cli.features.tsl.commands import Name
from cli.features.tsl.printing import Printer
from cli.shared.output import Format, FormatOption, say
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from domain.commands import Command
from domain.errors import Invalid
from domain.tsl.edits import TslType
from domain.tsl.migration_commands import EndTslMigration, SetOldLimit, StartTslMigration
from domain.tsl.queries import GapQuery
from domain.tsl.views import GapKind, GapView
from domain.tsl.wording import gap_count_words

app = typer.Typer()


@app.command()
@sends
def start_migration() -> Command:
    """Let the older regime decide orders, while TSLs are entered without effect."""
    return StartTslMigration()


@app.command()
@sends
def end_migration() -> Command:
    """Let TSLs alone decide orders."""
    return EndTslMigration()


@app.command()
@sends
def set_old_limit(
    participant: str,
    tsl_type: Annotated[TslType, typer.Argument(metavar="TYPE", help="on_book, tes or calendar_spread.")],
    limit: Annotated[str, typer.Argument(help="A whole number; `blank` forbids trading, `none` removes it.")],
    user: Name = None,
    assignment_group: Name = None,
    product: Name = None,
) -> Command:
    """Set or remove one value of the older regime. Without --user it is the member's."""
    is_number = limit.isascii() and limit.isdigit() and len(limit) <= 18
    if not is_number and limit.lower() not in ("blank", "none"):
        raise Invalid("invalid_limit", "LIMIT must be a whole number, `blank` or `none`.")
    return SetOldLimit(
        participant=participant,
        user=user,
        assignment_group=assignment_group,
        product=product,
        tsl_type=tsl_type,
        limit=int(limit) if is_number else None,
        removed=limit.lower() == "none",
    )


@app.command()
def differences(
    day: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], metavar="DAY", help="That day's report.")
    ] = None,
    change: Annotated[GapKind | None, o.filter_option("--change", "One kind of difference.")] = None,
    participant: o.Participant = None,
    user: o.User = None,
    product: o.Product = None,
    output: o.Output = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """In a migration phase, print each effective limit that differs between the two regimes."""
    query = GapQuery(
        day=day and day.date(), change=change, participant=participant, user=user, product=product
    )
    first = call(
        profile, url, lambda client: TslApi(client).differences(query.model_copy(update={"limit": 0}))
    )
    none = f"There was no migration phase at the end of {query.day}" if day else "There is no migration phase"
    say(f"{gap_count_words(first.counts) if first.migrating else none}.")
    Printer(format, output).from_server(profile, url, GapView, TslApi.differences, query)
