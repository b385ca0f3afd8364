import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from cli.shared.database import DEFAULT_DATABASE, DatabaseOption, print_head, report_verdict
from cli.shared.output import Format, FormatOption
from domain.errors import Invalid

if TYPE_CHECKING:
    from backend.db.database import Database

app = typer.Typer(help="Check the event log's hash chain, directly on the database.", no_args_is_help=True)


@app.command()
def verify(
    db: DatabaseOption = DEFAULT_DATABASE,
    head: Annotated[
        str | None, typer.Option(help="An earlier head, kept elsewhere: HASH or SEQ:HASH.")
    ] = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Name the first event that was changed or removed. Exit status 1 if there is one."""
    from backend.core import audit

    anchor = None
    if head is not None:
        parts = re.fullmatch(r"(?:([0-9]{1,18}):)?([0-9a-f]{64})", head.strip().lower())
        if parts is None:
            raise Invalid("usage", "--head must be 64 hexadecimal digits, with or without SEQ: before them.")
        anchor = audit.Anchor(parts[2], int(parts[1]) if parts[1] else None)
    with _opened(db) as database:
        report_verdict(audit.verify(database, anchor), format)


@app.command("head")
def show_head(db: DatabaseOption = DEFAULT_DATABASE, format: FormatOption = Format.TABLE) -> None:
    """Print the newest event's SEQ:HASH, to keep where the database's administrators cannot write."""
    from backend.db.tables import head

    with _opened(db) as database, database.reading() as connection:
        # These columns alone, because the schema may be an older one.
        row = connection.execute(head.select().with_only_columns(head.c.seq, head.c.hash)).one()
    print_head(row._asdict(), format)


@contextmanager
def _opened(url: str) -> Iterator["Database"]:
    from backend.db.database import Database
    from backend.db.installation import schema_revision

    with closing(Database(url)) as database:
        schema_revision(database)
        yield database
