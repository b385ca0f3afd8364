from contextlib import closing
from pathlib import Path

from cli.shared.database import DEFAULT_DATABASE, DatabaseOption, report_verdict
from cli.shared.output import Format, FormatOption, say


def restore(file: Path, db: DatabaseOption = DEFAULT_DATABASE, format: FormatOption = Format.TABLE) -> None:
    """Fill an empty database, of either kind, from a backup."""
    from backend.core import audit
    from backend.db import backup
    from backend.db.database import Database
    from backend.wiring import registry

    registry()  # Declares the features' tables.
    with closing(Database(db)) as database:
        backup.restore(file, database)
        verdict = audit.verify(database)
    say(f"Restored {database}.")
    report_verdict(verdict, format)
