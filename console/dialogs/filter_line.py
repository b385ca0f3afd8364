"""The `/` filter."""

from typing import Any

from console.shell.shell import Shell
from console.shell.table_view import TableView
from widgets.dialog import Dialog
from widgets.editor import Editor
from widgets.text import Line, Span, fit, safe, spread


class FilterLine(Dialog):
    """Filters as the user types. Enter keeps the filter and Esc clears it."""

    inline = True

    def __init__(self, shell: Shell, view: TableView[Any]) -> None:
        self._shell, self._view = shell, view
        self._editor = Editor(view.table.query.filter)

    def opened(self) -> None:
        if self._editor.text.strip() != self._view.table.query.filter:
            self._view.ask(filter=self._editor.text.strip())

    def press(self, key: str) -> None:
        if key in ("enter", "up", "down"):
            self._shell.close(self)
        elif self._editor.press(key):
            self.opened()

    def paste(self, text: str) -> None:
        self._editor.insert(safe(text.strip()))
        self.opened()

    def dismissed(self) -> None:
        self._view.ask(filter="")

    def draw(self, width: int, height: int) -> list[Line]:
        room = min(width - 2, max(20, len(self._editor.text) + 3))
        hint = fit(Span(self._view.filter_hint, "muted"), max(0, width - room - 3))
        return [spread([Span("/ ", "key"), self._editor.draw(room)], hint, width)]
