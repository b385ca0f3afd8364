"""Options of the verbs that open the console."""

from typing import Annotated

import typer

ThemeOption = Annotated[
    str | None,
    typer.Option(
        "--theme", help="dark, light, high-contrast, ansi, mono or one of your own.", show_default=False
    ),
]
AsciiOption = Annotated[bool, typer.Option("--ascii", help="Draw with ASCII characters only.")]
ReadOnlyOption = Annotated[bool, typer.Option("--read-only", help="Watch, and change nothing.")]
