from contextlib import closing
from pathlib import Path

from cli.shared.database import DEFAULT_DATABASE, DatabaseOption, report_verdict
from cli.shared.output import Format, FormatOption, say


def backup(file: Path, db: DatabaseOption = DEFAULT_DATABASE, format: FormatOption = Format.TABLE) -> None:
    """Copy the database to a new file and check its audit trail. Safe while serving."""
    from backend.core import audit
    from backend.db.backup import back_up
    from backend.db.database import Database
    from backend.wiring import registry

    registry()  # Declares the features' tables.
    with closing(Database(db)) as database:
        verdict = back_up(database, file, audit.verify)
    say(f"Wrote {file}.")
    report_verdict(verdict, format)
