"""For verbs that open the database themselves."""

from typing import Annotated

import typer

DEFAULT_DATABASE = "sqlite:///riskdesk.db"
DATABASE_HELP = (
    "sqlite:///FILE or postgresql://USER@HOST/NAME. Its password belongs in ~/.pgpass or PGPASSWORD."
)

DatabaseOption = Annotated[str, typer.Option("--db", envvar="RISKDESK_DB", help=DATABASE_HELP)]
