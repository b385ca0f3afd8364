"""Opening the list of what waits, and acknowledging its items."""

from console.panes.events.actions import confirmation
from console.panes.todo.items import Item, has_items
from console.panes.todo.view import TodoView
from console.shell.actions import action
from console.shell.shell import Shell
from domain.errors import Conflict
from domain.rights import Privilege


def _open(shell: Shell, newest: bool) -> None:
    if shell.state.as_of:
        shell.show_past(None)
    view = shell.go_to(TodoView)
    view.ask(filter="")
    view.start_at(newest)


@action(
    "todo",
    "T",
    "List what waits for you, the most urgent first",
    label="to do",
    shown=lambda shell: has_items(shell.state) and not isinstance(shell.view, TodoView),
    rank=5,
)
def show_list(shell: Shell) -> None:
    _open(shell, newest=False)


@action("newest", "!", "Go to the newest item that waits for you", rank=6)
def show_newest(shell: Shell) -> None:
    _open(shell, newest=True)


@action(
    "acknowledge-item",
    "a",
    "Acknowledge the item's alerts",
    label="acknowledge",
    on=TodoView,
    writes=Privilege.SHIFT,
    shown=lambda shell: bool(shell.view and shell.view.row.alerts),
    rank=11,
)
def acknowledge(shell: Shell, rows: list[Item]) -> None:
    alerts = sorted((alert for row in rows for alert in row.alerts), key=lambda alert: alert.seq)
    if not alerts:
        raise Conflict("no_alerts", "There is no alert here to acknowledge. Enter leads to what settles it.")
    shell.open(confirmation(shell, alerts))
