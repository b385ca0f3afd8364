"""A short menu in which each choice opens a dialog."""

from collections.abc import Callable, Mapping, Sequence

from console.shell.shell import Shell
from widgets.dialog import Dialog
from widgets.status_bar import Hint
from widgets.text import Line, Span, Text, fit, tinted


class Menu(Dialog):
    def __init__(self, shell: Shell, title: Text, options: Mapping[str, Callable[[], Dialog]]) -> None:
        self._shell, self.title, self._options = shell, title, options
        self._chosen = 0

    def press(self, key: str) -> None:
        digits = [str(number) for number in range(1, min(9, len(self._options)) + 1)]
        if key in ("down", "j", "tab", "up", "k"):
            self._chosen = (self._chosen + (-1 if key in ("up", "k") else 1)) % len(self._options)
        elif key == "enter" or key in digits:
            self._shell.close(self)
            self._shell.open(list(self._options.values())[self._chosen if key == "enter" else int(key) - 1]())

    def draw(self, width: int, height: int) -> list[Line]:
        lines = []
        for index, label in enumerate(self._options):
            chosen = index == self._chosen
            row = fit(
                [Span("▌" if chosen else " ", "accent"), Span(f"{index + 1:>2}  ", "key"), label], width
            )
            lines.append(tinted(row, "cursor") if chosen else row)
        return lines[max(0, self._chosen - height + 1) :][:height]

    def hints(self) -> Sequence[Hint]:
        return [("Enter", "choose"), ("↑↓", "move"), ("Esc", "cancel")]
