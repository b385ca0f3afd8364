"""A list of fields with one focus, checked as the user types."""

from collections.abc import Sequence
from typing import Any

from widgets.fields import Choice, Field, Secret
from widgets.text import Line, Span, Text, fit, joined, tinted, width_of, wrap


class Form:
    """The focus runs through the fields and then rests past the last, where a dialog has its button."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields = list(fields)
        self.values: dict[str, Any] = {}
        self.errors: dict[str, str] = {}
        self.shown: list[Field] = []
        self._visited: set[str] = set()
        self.check()
        self.focused: Field | None = next(iter(self._stops()), None)

    def __getitem__(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)

    def check(self) -> None:
        self.values, self.errors, self.shown = {}, {}, []
        for field in self.fields:
            self.values[field.name] = None
            if field.when is None or field.when(self.values):
                self.shown.append(field)
                try:
                    self.values[field.name] = field.value()
                except ValueError as error:
                    self.errors[field.name] = str(error)

    def focus(self, field: Field | None) -> None:
        if self.focused:
            self.focused.leave()
            self._visited.add(self.focused.name)
        self.focused = field
        if field:
            field.enter()
        self.check()

    def focus_first_error(self) -> bool:
        """Go to the first field that is wrong, and say whether there is one."""
        self.focus(self.focused)
        wrong = next((field for field in self.shown if field.name in self.errors), None)
        if wrong:
            self._visited.update(self.errors)
            self.focus(wrong)
        return wrong is not None

    @property
    def on_last(self) -> bool:
        return self.focused is None or self.focused is self._stops()[-1]

    def _stops(self) -> list[Field]:
        return [field for field in self.shown if field.editable]

    def step(self, direction: int) -> None:
        stops: list[Field | None] = [*self._stops(), None]
        at = stops.index(self.focused) if self.focused in stops else -1
        self.focus(stops[(at + direction) % len(stops)])

    def advance(self) -> None:
        """Go on to the next field, unless this one is wrong."""
        self.focus(self.focused)
        if self.focused and self.focused.name not in self.errors:
            self.step(1)

    def press(self, key: str) -> bool:
        if len(key) == 1:
            self._focus_field_for(key)
        if self.focused and self.focused.press(key):
            self.check()
        elif key in ("tab", "down", "shift+tab", "up"):
            self.step(1 if key in ("tab", "down") else -1)
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        self._focus_field_for(text)
        if self.focused:
            self.focused.paste(text)
            self.check()

    def _focus_field_for(self, text: str) -> None:
        """Text that a choice cannot use goes to the next field for text, and is not lost."""
        stops = self._stops()
        if self.focused in stops and self.focused and not self.focused.takes(text):
            later = stops[stops.index(self.focused) :]
            if field := next((one for one in later if not isinstance(one, Choice | Secret)), None):
                self.focus(field)

    def problem(self, field: Field) -> str:
        """The error to show for a field. None is shown yet for a blank or half-typed one."""
        unfinished = not field.text or (field is self.focused and field.strict and bool(field.suggestions()))
        if field.name in self.errors and (field.name in self._visited or not unfinished):
            return self.errors[field.name]
        return ""

    def draw(self, width: int) -> tuple[list[Line], int]:
        """The fields with a line of guidance below, and the number of the focused field's last line."""
        label_width = min(max((width_of(field.label) for field in self.fields), default=0), width // 3)
        lines: list[Line] = []
        focus_at = 0
        for field in self.shown:
            lines += self._draw_field(field, label_width, width - label_width - 4)
            if field is self.focused or self.focused is None:
                focus_at = len(lines) - 1
        if self._stops():
            lines += wrap([" " * (label_width + 4), self._guidance(width - label_width - 4)], width)[:3]
        return lines, focus_at

    def _draw_field(self, field: Field, label_width: int, width: int) -> list[Line]:
        focused = field is self.focused
        value = self.values[field.name]
        echo: Text = ""
        if self.problem(field):
            echo = Span("✗", "bad")
        elif field.echo and value is not None:
            echo = field.echo(value)
        room = min(width_of(echo) + 1, width // 2) if width_of(echo) else 0
        tone = "field-focus" if focused else "field" if field.editable else "strong"
        return [
            (
                Span("›" if focused and not index else " ", "accent strong"),
                Span(" "),
                *fit(Span("" if index else field.label, "strong" if focused else "muted"), label_width),
                Span("  "),
                *tinted(row + fit(() if index else [tinted(echo, "muted"), " "], room, "right"), tone),
            )
            for index, row in enumerate(field.draw(width - room, focused))
        ]

    def _guidance(self, width: int) -> Text:
        wrong = [field for field in (self.focused, *self.shown) if field and self.problem(field)]
        options = self.focused.suggestions() if self.focused else []
        if wrong and (wrong[0].text or not options):
            return Span(f"{wrong[0].label}: {self.problem(wrong[0])}", "bad")
        if self.focused and options:
            needed = Span("Needed. " if self.problem(self.focused) else "", "bad")
            return fit([needed, Span("↑↓ ", "key"), options_line(options, self.focused.text)], width)
        return Span(self.focused.hint if self.focused else "", "muted")


def options_line(options: Sequence[str], current: str) -> Line:
    """Options side by side, starting at the current one so that it is never cut off."""
    start = options.index(current) if current in options else 0
    shown = [*options[start : start + 30], *options[: min(start, 30)]]
    return joined(
        (Span(one, "accent strong" if one == current else "muted") for one in shown), Span(" · ", "faint")
    )
