from contextlib import closing
from typing import Annotated

import typer

from cli.shared.database import DEFAULT_DATABASE, DatabaseOption
from cli.shared.output import Format, FormatOption, print_secrets, say


def init(
    db: DatabaseOption = DEFAULT_DATABASE,
    admin: Annotated[
        list[str] | None, typer.Option(help="Give it twice. By default admin1 and admin2.")
    ] = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Make an empty installation with two house administrators."""
    from backend.db.database import Database
    from backend.features.accounts.setup import initialise
    from backend.wiring import create_backend

    with closing(Database(db)) as database:
        passwords = initialise(create_backend(database), admin or ["admin1", "admin2"])
    say(f"{database} is ready for `riskdesk serve`.")
    print_secrets(passwords, format)
