"""One list of whatever waits for this user. It has no tab in the header, and `T` opens it."""

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.todo.view import TodoView

    return [TodoView]


PANE = Pane(0, "To do", views)
