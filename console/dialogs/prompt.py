"""The `:` command line, with its completions, its search and its history."""

import asyncio
from collections.abc import Sequence

from console.dialogs import completion
from console.dialogs.completion import FINDERS, Option
from console.shell.keymap import Action
from console.shell.shell import Shell
from console.shell.tasks import EXPECTED, CoalescedTask, explain
from widgets.dialog import Dialog
from widgets.editor import Editor
from widgets.status_bar import Hint
from widgets.text import Line, Span, Text, fit, safe, tinted

_ROWS = 10
_SEARCHED_LENGTHS = range(2, 65)


class CommandLine(Dialog):
    title = "Command, or a name to find"
    width = 90

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._editor = Editor()
        self._actions = sorted(shell.keys.commands(), key=lambda one: (one.is_basic, one.rank, one.name))
        self._chosen = 0
        self._picked = False
        # How many commands back in the history the line is, and what was typed before going there.
        self._back, self._typed = 0, ""
        self._searcher = CoalescedTask(shell.tasks, self._search)
        self._found: tuple[str, list[Option]] = ("", [])
        self._search_failure = ""

    @property
    def _text(self) -> str:
        return self._editor.text.lstrip()

    @property
    def _action(self) -> Action | None:
        name = self._text.partition(" ")[0].lower()
        return next((one for one in self._actions if one.name == name), None)

    def _options(self) -> list[Option]:
        if self._action and " " in self._text:
            return completion.arguments(self._shell, self._action, self._text.partition(" ")[2])
        things = self._found[1] if self._found[0] == self._text else []
        return completion.commands_and_things(self._shell, self._actions, self._text, things)

    @property
    def _wants_search(self) -> bool:
        is_new = self._found[0] != self._text and len(self._text) in _SEARCHED_LENGTHS
        return is_new and self._shell.state.board is not None and not self._action

    async def _search(self) -> None:
        await asyncio.sleep(self._shell.delays.debounce)
        if self._wants_search and self in self._shell.dialogs:
            text, found = self._text, list[Option]()
            self._search_failure = ""
            for finder in FINDERS:
                try:
                    found += await finder(self._shell, text.strip())
                except EXPECTED as error:
                    self._search_failure = explain(error)
            self._found = text, found

    def press(self, key: str) -> None:
        options = self._options() if key in ("down", "tab", "enter") else []
        if (key == "up" and self._chosen == 0) or (key == "down" and self._back):
            self._walk_history(1 if key == "up" else -1)
        elif key in ("up", "down"):
            self._chosen = (self._chosen + 1) % max(1, len(options)) if key == "down" else self._chosen - 1
            self._picked = True
        elif key == "tab" and options:
            self._editor.set(options[self._chosen % len(options)].line, selected=False)
            self._edited()
        elif key == "enter":
            is_named = self._picked or (options and self._text.lower() in options[0].line.lower())
            if self._wants_search and not is_named:
                self._shell.keys.wait_for(self._run_after_search())
            else:
                self._run()
        elif self._editor.press(key):
            self._edited()

    def _edited(self) -> None:
        self._chosen, self._picked, self._back = 0, False, 0
        if self._wants_search:
            self._searcher.ask()

    def _walk_history(self, step: int) -> None:
        """Through the earlier commands that start with what was typed."""
        self._typed = self._typed if self._back else self._text
        lines = [
            self._typed,
            *(one for one in reversed(self._shell.memory.commands) if one.startswith(self._typed)),
        ]
        self._back, self._picked = min(len(lines) - 1, self._back + step), False
        self._editor.set(lines[self._back], selected=False)

    async def _run_after_search(self) -> None:
        self._searcher.ask()
        assert self._searcher.task
        await self._searcher.task
        if self in self._shell.dialogs:
            self._run()

    def _run(self) -> None:
        shell, options, text = self._shell, self._options(), self._text
        shell.close(self)
        if not (text or self._picked):
            return
        # An argument is never guessed: it is what was typed, or what was picked with the arrows.
        if options and (self._picked or not self._action):
            text = options[self._chosen % len(options)].line
        # A line that names no command may be a password that was typed in the wrong place.
        if options or self._action:
            shell.memory.add_command(text.strip())
        shell.keys.run_command(text)

    def paste(self, text: str) -> None:
        self._editor.insert(safe(text.strip()))
        self._edited()

    def draw(self, width: int, height: int) -> list[Line]:
        options, rows = self._options(), max(0, min(_ROWS, height - 2))
        first = max(0, self._chosen - rows + 1)
        lines = [
            tinted(fit([Span("▌", "accent"), " ", option.label], width), "cursor")
            if index == self._chosen
            else fit(["  ", option.label], width)
            for index, option in enumerate(options[first : first + rows], first)
        ]
        entry = tinted([Span(": ", "key"), self._editor.draw(width - 2)], "field")
        return [entry, fit(["  ", self._remark(bool(options))], width), *lines]

    def _remark(self, has_options: bool) -> Text:
        if action := self._action:
            return completion.described(self._shell, action) if " " in self._text else ""
        if self._search_failure:
            return Span(f"The search is incomplete. {self._search_failure}", "warn")
        return Span(
            "" if has_options else "Searching…" if self._searcher.running else "Nothing matches.", "muted"
        )

    def hints(self) -> Sequence[Hint]:
        return [
            ("Enter", "run"),
            ("Tab", "complete"),
            ("↓", "pick"),
            ("↑", "earlier commands"),
            ("Esc", "cancel"),
        ]
