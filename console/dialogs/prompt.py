"""The `:` command line with its completions, and the `/` filter."""

from collections.abc import Sequence
from typing import Any

from console.shell.keymap import Action
from console.shell.shell import Shell
from console.shell.table_view import TableView
from widgets.dialog import Dialog
from widgets.editor import Editor
from widgets.status_bar import Hint, key_name
from widgets.text import Line, Span, Text, fit, safe, spread, tinted

_ROWS = 10


class CommandLine(Dialog):
    title = "Command"
    width = 90

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._editor = Editor()
        self._actions = sorted(shell.keys.commands(), key=lambda one: (one.is_basic, one.rank, one.name))
        self._chosen = 0
        self._picked = False

    def _named(self, name: str) -> Action | None:
        return next((one for one in self._actions if one.name == name.lower()), None)

    def _options(self) -> list[tuple[str, Text]]:
        """The completions, each as the completed line and the text to show for it."""
        name, space, argument = self._editor.text.lstrip().partition(" ")
        if not space:
            name = name.lower()
            matches = [one for one in self._actions if name in one.name or name in one.help.lower()]
            matches.sort(
                key=lambda one: (one.name != name, not one.name.startswith(name), name not in one.name)
            )
            return [(one.name + " " * bool(one.usage), self._describe(one)) for one in matches]
        action = self._named(name)
        if action is None:
            return []
        earlier, _, word = argument.rpartition(" ")
        members = self._shell.state.members if "member" in action.wants else {}
        words = action.complete(self._shell, argument) if action.complete else sorted(members)
        return [
            (
                " ".join(filter(None, [name, earlier, one])),
                [one, Span(f"  {members[one].name}" if one in members else "", "muted")],
            )
            for one in words
            if one.lower().startswith(word.lower())
        ]

    def _describe(self, action: Action) -> Text:
        key = "".join(map(key_name, self._shell.keys.map.keys(action)[:1]))
        name = fit([action.name, Span(f" {action.usage}", "muted")], 25)
        return [name, fit(Span(key, "key"), 6), Span(action.help, "muted")]

    def press(self, key: str) -> None:
        options = self._options() if key in ("up", "down", "tab", "enter") else []
        if key in ("up", "down"):
            self._chosen = (self._chosen + (1 if key == "down" else -1)) % max(1, len(options))
            self._picked = True
        elif key == "tab" and options:
            self._editor.set(options[self._chosen % len(options)][0], selected=False)
            self._chosen, self._picked = 0, False
        elif key == "enter":
            # An argument is never guessed: it is what was typed, or what was picked with the arrows.
            take = options and (self._picked or " " not in self._editor.text.lstrip())
            self._run(options[self._chosen % len(options)][0] if take else self._editor.text)
        elif self._editor.press(key):
            self._chosen, self._picked = 0, False

    def _run(self, text: str) -> None:
        name, _, argument = text.strip().partition(" ")
        self._shell.close(self)
        if not (self._editor.text.strip() or self._picked):
            return
        if action := self._named(name):
            self._shell.keys.run(action, argument.strip())
        else:
            self._shell.keys.refuse(f"There is no command {name} here. ? lists them all.")

    def paste(self, text: str) -> None:
        self._editor.insert(safe(text.strip()))

    def draw(self, width: int, height: int) -> list[Line]:
        options, rows = self._options(), max(0, min(_ROWS, height - 2))
        first = max(0, self._chosen - rows + 1)
        lines = [
            tinted(fit([Span("▌", "accent"), " ", text], width), "cursor")
            if index == self._chosen
            else fit(["  ", text], width)
            for index, (_, text) in enumerate(options[first : first + rows], first)
        ]
        action = self._named(self._editor.text.strip().partition(" ")[0])
        about = self._describe(action) if action and " " in self._editor.text else ""
        if not options and not action:
            about = Span("No command matches.", "muted")
        entry = tinted([Span(": ", "key"), self._editor.draw(width - 2)], "field")
        return [entry, fit(["  ", about], width), *lines]

    def hints(self) -> Sequence[Hint]:
        return [("Enter", "run"), ("Tab", "complete"), ("↑↓", "pick"), ("Esc", "cancel")]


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
