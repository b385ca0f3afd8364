"""The next steps that a user can take, each with the dialog that it opens."""

from collections.abc import Callable

from console.dialogs.menu import Menu
from console.shell.shell import Shell
from domain.errors import Conflict
from widgets.dialog import Dialog

Moves = dict[str, Callable[[], Dialog]]


def choose(shell: Shell, title: str, moves: Moves) -> None:
    if not moves:
        raise Conflict("no_move", f"There is nothing for you to do in {title}.")
    shell.open(Menu(shell, title, moves) if len(moves) > 1 else next(iter(moves.values()))())
