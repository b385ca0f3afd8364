"""Editing a piece of text by keys. A key is a printable character or a name such as `left`."""

from rich.cells import cell_len

from widgets.text import Line, Span, fit, safe

LONGEST = 10_000


class Editor:
    """Text with a caret. Text put in from outside is selected, so that typing replaces it."""

    def __init__(self, text: str = "") -> None:
        self.set(text)

    def set(self, text: str, selected: bool = True) -> None:
        self.text, self.caret, self.selected = text, len(text), selected and bool(text)

    def insert(self, text: str) -> None:
        if self.selected:
            self.set("")
        text = text[: LONGEST - len(self.text)]
        self.text = self.text[: self.caret] + text + self.text[self.caret :]
        self.caret += len(text)

    def press(self, key: str) -> bool:
        """Apply an editing key, and say whether it was one."""
        if len(key) == 1:
            self.insert(key)
            return True
        end = len(self.text)
        moves = {"left": self.caret - 1, "right": self.caret + 1, "home": 0, "end": end}
        moves |= {"ctrl+a": 0, "ctrl+e": end}
        word = self.text[: self.caret].rstrip().rfind(" ") + 1
        cuts = {"backspace": self.caret - 1, "delete": self.caret + 1}
        cuts |= {"ctrl+u": 0, "ctrl+k": end, "ctrl+w": word}
        if key in moves:
            self.caret = max(0, min(moves[key], end))
        elif key in cuts:
            start, stop = sorted((self.caret, max(0, cuts[key])))
            self.text, self.caret = self.text[:start] + self.text[stop:], start
        else:
            return False
        self.selected = False
        return True

    def draw(self, width: int, focused: bool = True, masked: bool = False) -> Line:
        """One line, scrolled to keep the caret in view."""
        text = "•" * len(self.text) if masked else safe(self.text)
        if not focused:
            return fit(text, width)
        before = text[max(0, self.caret - width + 1) : self.caret]
        while before and cell_len(before) > width - 2 and len(text) >= width - 1:
            before = before[1:]
        caret = Span(text[self.caret : self.caret + 1] or " ", "caret")
        return fit([Span(before, "selected" if self.selected else ""), caret, text[self.caret + 1 :]], width)
