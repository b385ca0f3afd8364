from contextlib import closing
from pathlib import Path

import typer

from console.cli.database import DEFAULT_DATABASE, DatabaseOption, report_verdict
from console.cli.output import Format, FormatOption, say

app = typer.Typer()


@app.command()
def restore(file: Path, db: DatabaseOption = DEFAULT_DATABASE, format: FormatOption = Format.TABLE) -> None:
    """Fill an empty database, of either kind, from a backup."""
    from backend import backups
    from backend.database import Database

    with closing(Database(db)) as database:
        verdict = backups.restore(file, database)
    say(f"Restored {database}.")
    report_verdict(verdict, format)
