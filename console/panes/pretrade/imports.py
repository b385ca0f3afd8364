"""Importing limits and positions from a file, with a preview."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from api_client.errors import Refused
from console.dialogs.command import CommandDialog
from console.dialogs.files import FileDialog, Progress
from console.shell.shell import Shell
from widgets.dialog import Dialog

if TYPE_CHECKING:
    from formats.pretrade import ImportFile


def import_limits(shell: Shell, initial: str) -> Dialog:
    from formats.pretrade import read_limits

    columns = "member, product and account, and the columns of an interval, a book or an order limit"
    return _import(shell, "pre-trade limit", columns, read_limits, initial)


def import_positions(shell: Shell, initial: str) -> Dialog:
    from formats.pretrade import read_positions

    return _import(
        shell, "position", "member, product, account and net, long being positive", read_positions, initial
    )


def _import(
    shell: Shell, noun: str, columns: str, read: Callable[[Path], "ImportFile[Any]"], initial: str
) -> Dialog:
    async def draft(path: Path, _: Progress) -> None:
        file = await asyncio.to_thread(read, path)
        try:
            result = (await shell.client.preview(file.command, timeout=60)).result
        except Refused as refused:
            raise file.located(refused.problem) or refused from None
        if not result["new"] + result["changed"]:
            shell.say(f"Nothing to import: every {noun} in {path.name} is set like that already.")
            return
        kind, title = type(file.command), file.command.describe()
        shell.open(
            CommandDialog(shell, kind, title, build=lambda _: file.command, verb="Import", dangerous=True)
        )

    intro = [f"A table with {columns}. You see what would change before anything is set."]
    return FileDialog(shell, f"Import {noun}s", draft, initial=initial, intro=intro)
