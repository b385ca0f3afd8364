"""What a click or a turn of the wheel does. The mouse only selects and scrolls, and never acts."""

from collections.abc import Mapping
from typing import Any

from console.shell import header, panels
from console.shell.layout import Area, Box
from console.shell.shell import Shell
from console.shell.table_view import TableView
from widgets.terminal.keyboard import Mouse

WHEEL_LINES = 3


def point(shell: Shell, areas: Mapping[str, Area], mouse: Mouse) -> None:
    view, main = shell.view, areas.get("main")
    if shell.dialogs:
        shell.dialogs[-1].scroll(WHEEL_LINES * mouse.wheel)
    elif shell.keys.is_holding_back or main is None:
        return
    elif mouse.wheel:
        if isinstance(view, TableView):
            view.table.move_to(view.table.cursor + WHEEL_LINES * mouse.wheel)
            view.moved()
    elif mouse.y == 1:
        if pane := header.pane_at(shell, areas["header"].box.width, mouse.x):
            shell.show_pane(pane)
    elif mouse.y == main.box.y and main.box.holds(mouse.x, mouse.y):
        if tab := panels.tab_at(shell, main.box.width, mouse.x):
            shell.show_view(shell.pane, tab)
    elif main.box.holds(mouse.x, mouse.y) and isinstance(view, TableView):
        _select_row(view, main.box, mouse.y)


def _select_row(view: TableView[Any], box: Box, y: int) -> None:
    table, lines = view.table, view.draw(box.width - 2, box.height - 2)
    # A view may draw lines of its own above its table.
    above = lines.index(table.heading) if table.heading in lines else 0
    line = y - box.y - above - 2
    if 0 <= line < len(table.in_view) and (index := table.in_view[line]) is not None:
        table.move_to(index)
        view.moved()
