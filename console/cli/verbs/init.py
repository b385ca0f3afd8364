from contextlib import closing
from typing import Annotated

import typer

from console.cli.database import DEFAULT_DATABASE, DatabaseOption
from console.cli.output import Format, FormatOption, print_secrets, say

app = typer.Typer()


@app.command()
def init(
    db: DatabaseOption = DEFAULT_DATABASE,
    admin: Annotated[
        list[str] | None, typer.Option(help="Give it twice. By default admin1 and admin2.")
    ] = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Make an empty installation with two house administrators."""
    from backend.admin.founding import found
    from backend.database import Database
    from backend.desk import Desk

    with closing(Database(db)) as database:
        passwords = found(Desk(database), admin or ["admin1", "admin2"])
    say(f"{database} is ready for `riskdesk serve`.")
    print_secrets(passwords, format)
