"""The dialog in which the house imports one file as one command."""

import asyncio
from collections.abc import Callable, Sequence
from pathlib import Path

from console.dialogs.command import CommandDialog
from console.dialogs.files import FileDialog, Progress
from console.dialogs.form import Values
from console.panes.default.rights import require_house
from console.shell.shell import Shell
from domain.commands import Command
from widgets.fields import Field
from widgets.text import Span


def import_dialog(
    shell: Shell,
    title: str,
    columns: str,
    read: Callable[[Path, Values], Command],
    fields: Sequence[Field] = (),
) -> FileDialog:
    """Reads the file in another thread, and then shows what storing it would do."""

    async def work(path: Path, _: Progress) -> None:
        command = await asyncio.to_thread(read, path, dict(dialog.form.values))
        shell.open(
            CommandDialog(shell, type(command), command.describe(), build=lambda _: command, verb="Import")
        )

    require_house(shell)
    dialog = FileDialog(shell, title, work, intro=[Span(f"Columns: {columns}", "muted")], fields=fields)
    return dialog
