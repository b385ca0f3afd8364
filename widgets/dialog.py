"""The base class of dialogs. An open dialog gets all keys."""

from collections.abc import Sequence

from widgets.status_bar import Hint
from widgets.text import Line, Span, Text, fit


class Dialog:
    """It is no Textual widget, so it needs no mounting and takes keys as soon as it is made."""

    title: Text = ""
    tone = "accent"
    width = 86
    # An inline dialog is one line in place of the footer, and leaves the rest of the screen as it is.
    inline = False

    @property
    def live(self) -> bool:
        """Whether what it shows also changes without an event, so that it is refreshed every second."""
        return False

    def draw(self, width: int, height: int) -> list[Line]:
        """At most `height` lines."""
        raise NotImplementedError

    def press(self, key: str) -> None:
        raise NotImplementedError

    def paste(self, text: str) -> None:
        """Take pasted text, if there is a place for it."""

    def scroll(self, lines: int) -> None:
        """The mouse wheel has turned."""

    def hints(self) -> Sequence[Hint]:
        return []

    def opened(self) -> None:
        """Called when it appears, and again if the Esc that closed it was really the start of another key."""

    def refresh(self) -> None:
        """Called when what it shows may be out of date."""

    def dismissed(self) -> None:
        """Called after Esc has closed it."""


class Scroller:
    """A position in more lines than fit."""

    def __init__(self) -> None:
        self.top = 0
        self._page = 1

    def press(self, key: str) -> bool:
        far = 10**9
        steps = {"down": 1, "j": 1, "up": -1, "k": -1, "pagedown": self._page, " ": self._page}
        steps |= {"pageup": -self._page, "home": -far, "g": -far, "end": far, "G": far}
        self.move(steps.get(key, 0))
        return key in steps

    def move(self, lines: int) -> None:
        self.top = max(0, self.top + lines)

    def window(self, lines: list[Line], width: int, height: int) -> list[Line]:
        if len(lines) <= height or height < 2:
            return lines[: max(0, height)]
        self._page = height - 1
        self.top = min(self.top, len(lines) - self._page)
        end = self.top + self._page
        place = [
            Span(f"lines {self.top + 1:,}–{end:,} of {len(lines):,}  ", "muted"),
            Span("PgUp PgDn", "key"),
        ]
        return [*lines[self.top : end], fit(place, width, "right")]
