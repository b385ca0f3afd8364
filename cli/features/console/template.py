import shlex
from pathlib import Path
from typing import Annotated

import typer

from cli.shared.output import say


def template(folder: Annotated[Path, typer.Argument(metavar="DIR", show_default=False)]) -> None:
    """Write a small folder of a firm's files, to fill with your own."""
    from formats.folder.template import write_template

    written = write_template(folder)
    say(f"Wrote {', '.join(path.name for path in written)} to {folder}.")
    say(
        "Replace their rows with yours, and delete those that you do not need. Only the members are required."
    )
    say(f"To see them: riskdesk open {shlex.quote(str(folder))}")
