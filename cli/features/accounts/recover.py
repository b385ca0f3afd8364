from contextlib import closing

from cli.shared.database import DEFAULT_DATABASE, DatabaseOption
from cli.shared.output import Format, FormatOption, print_secrets


def recover(user: str, db: DatabaseOption = DEFAULT_DATABASE, format: FormatOption = Format.TABLE) -> None:
    """Let a locked-out administrator back in, directly on the database."""
    from backend.features.accounts import setup
    from backend.server import open_installation

    backend = open_installation(db)
    with closing(backend.database):
        print_secrets(setup.recover(backend, user), format)
