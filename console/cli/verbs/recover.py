from contextlib import closing

import typer

from console.cli.database import DEFAULT_DATABASE, DatabaseOption
from console.cli.output import Format, FormatOption, print_secrets

app = typer.Typer()


@app.command()
def recover(user: str, db: DatabaseOption = DEFAULT_DATABASE, format: FormatOption = Format.TABLE) -> None:
    """Let a locked-out administrator back in, directly on the database."""
    from backend.admin import founding
    from backend.server import open_installation

    desk = open_installation(db)
    with closing(desk.database):
        print_secrets(founding.recover(desk, user), format)
