from contextlib import closing

from cli.shared.database import DEFAULT_DATABASE, DatabaseOption
from cli.shared.output import say


def mark_restored(db: DatabaseOption = DEFAULT_DATABASE) -> None:
    """Tell the readers of events that the database was put back by other means than `restore`."""
    from backend.db import installation
    from backend.db.database import Database

    with closing(Database(db)) as database:
        installation.upgrade(database)
        installation.mark_restored(database)
    say(f"The event log of {database} has a new ID.")
