from contextlib import closing
from pathlib import Path

import typer

from console.cli.database import DEFAULT_DATABASE, DatabaseOption, report_verdict
from console.cli.output import Format, FormatOption, say

app = typer.Typer()


@app.command()
def backup(file: Path, db: DatabaseOption = DEFAULT_DATABASE, format: FormatOption = Format.TABLE) -> None:
    """Copy the database to a new file and check its audit trail. Safe while serving."""
    from backend.backups import back_up
    from backend.database import Database

    with closing(Database(db)) as database:
        verdict = back_up(database, file)
    say(f"Wrote {file}.")
    report_verdict(verdict, format)
