"""The kinds of field that a form is made of."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from widgets.editor import Editor
from widgets.text import Line, Span, Text, fit, joined, safe, width_of, wrap


@dataclass(eq=False, repr=False)
class Field:
    """A line of text.

    `parse` turns it into the value, or raises ValueError with the rule that was broken. An optional
    field left blank is None. `suggest` offers completions, and with `strict` nothing else is taken.
    `echo` shows how the value was understood. `when` sees the other values and hides the field.
    """

    name: str
    label: str
    initial: Any = ""
    _: KW_ONLY
    hint: str = ""
    required: bool = True
    parse: Callable[[str], Any] = str
    suggest: Sequence[str] | Callable[[str], Iterable[str]] = ()
    strict: bool = False
    echo: Callable[[Any], Text] | None = None
    when: Callable[[Mapping[str, Any]], bool] | None = None
    editor: Editor = field(init=False)

    editable = True

    def __post_init__(self) -> None:
        self.editor = Editor("" if self.initial is None else str(self.initial))
        self._typed = ""

    @property
    def text(self) -> str:
        return self.editor.text

    def value(self) -> Any:
        text = self.text.strip()
        if not text:
            if self.required:
                raise ValueError("this is needed")
            return None
        return self.parse(self._listed(text) if self.strict else text)

    def _listed(self, text: str) -> str:
        matches = self._matching(text)
        exact = [match for match in matches if match.casefold() == text.casefold()]
        if not exact:
            raise ValueError("pick one from the list" if matches else f"there is no {text}")
        return exact[0]

    def _matching(self, text: str) -> list[str]:
        offered = self.suggest(text) if callable(self.suggest) else self.suggest
        return [option for option in offered if option.casefold().startswith(text.casefold())]

    def suggestions(self) -> list[str]:
        return self._matching(self._typed)

    def press(self, key: str) -> bool:
        if key in ("down", "up") and (options := self.suggestions()):
            start = options.index(self.text) if self.text in options else -1 if key == "down" else 0
            self.editor.set(options[(start + (1 if key == "down" else -1)) % len(options)], selected=False)
            return True
        handled = self.editor.press(key)
        if handled:
            self._typed = self.text
        return handled

    def paste(self, text: str) -> None:
        self.editor.insert(safe(text.strip("\r\n")))
        self._typed = self.text

    def takes(self, text: str) -> bool:
        """Whether typed or pasted text is meant for this field."""
        return True

    def enter(self) -> None:
        self.editor.set(self.text)

    def leave(self) -> None:
        """Complete a prefix that can mean only one thing."""
        if self.strict and self.text.strip() and len(options := self._matching(self.text.strip())) == 1:
            self.editor.set(options[0])

    def draw(self, width: int, focused: bool) -> list[Line]:
        return [self.editor.draw(width, focused)]


class Secret(Field):
    """A password: masked, and taken exactly as typed."""

    def value(self) -> Any:
        return self.parse(self.text) if self.text else super().value()

    def draw(self, width: int, focused: bool) -> list[Line]:
        return [self.editor.draw(width, focused, masked=True)]


class Fixed(Field):
    """A value that is shown and cannot be changed."""

    editable = False

    def value(self) -> Any:
        return self.initial


@dataclass(eq=False, repr=False)
class Notes(Field):
    """Several lines. Enter starts a new one, and Tab leaves the field."""

    rows: int = field(default=3, kw_only=True)

    def press(self, key: str) -> bool:
        return self.editor.press("\n" if key == "enter" else key)

    def paste(self, text: str) -> None:
        self.editor.insert("\n".join(map(safe, text.splitlines())))

    def enter(self) -> None:
        self.editor.set(self.text, selected=False)

    def draw(self, width: int, focused: bool) -> list[Line]:
        before, after = self.text[: self.editor.caret], self.text[self.editor.caret :]
        # A space at a line's end would be dropped by wrapping, and the caret with it.
        under, after = (after[0], after[1:]) if after[:1].strip() else ("_", after.removeprefix(" "))
        lines = wrap([before, Span(under, "caret"), after] if focused else self.text, width)
        at = next((i for i, parts in enumerate(lines) if any(span.tone for span in parts)), 0)
        shown = lines[max(0, at - self.rows + 1) :][: self.rows]
        return [fit(parts, width) for parts in shown + [()] * (self.rows - len(shown))]


@dataclass(eq=False, repr=False)
class Choice(Field):
    """One of a few values, by left, right, space or first letter. `options` maps each value to its label."""

    options: Mapping[Any, str] | Sequence[Any] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        labels = (
            self.options if isinstance(self.options, Mapping) else {one: str(one) for one in self.options}
        )
        self._values, self._labels = list(labels), list(labels.values())
        self._index = self._values.index(self.initial) if self.initial in self._values else 0
        self._spelled = ""

    @property
    def text(self) -> str:
        return self._labels[self._index] if self._labels else ""

    def value(self) -> Any:
        if not self._values:
            raise ValueError("there is nothing to choose from")
        return self._values[self._index]

    def press(self, key: str) -> bool:
        count = len(self._values)
        later = [(self._index + step) % count for step in range(1, count + 1)]
        if key in ("left", "right", " "):
            self._index = (self._index + (-1 if key == "left" else 1)) % max(1, count)
            self._spelled = ""
        elif len(key) == 1 and self._spelled and self.text.lower().startswith(self._spelled + key.lower()):
            self._spelled += key.lower()
        elif len(key) == 1:
            starting = (index for index in later if self._labels[index].lower().startswith(key.lower()))
            self._index, self._spelled = next(starting, self._index), key.lower()
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        """A choice takes no text."""

    def takes(self, text: str) -> bool:
        """The start of a label, and after it any letter, so that a label can be typed in full."""
        if len(text) != 1:
            return False
        is_initial = any(label.lower().startswith(text.lower()) for label in self._labels)
        return is_initial or text == " " or bool(self._spelled and not text.isdigit())

    def enter(self) -> None:
        self._spelled = ""

    def draw(self, width: int, focused: bool) -> list[Line]:
        chosen = Span(f"[{self.text}]", "selected strong" if focused else "strong")
        row = joined(
            (
                chosen if i == self._index else Span(f" {label} ", "muted")
                for i, label in enumerate(self._labels)
            ),
            "",
        )
        if width_of(row) > width:
            row = (chosen, Span(f"  ← {self._index + 1} of {len(self._labels)} →", "muted"))
        return [fit(row, width)]


def yes_no(name: str, label: str, initial: bool = False, **options: Any) -> Choice:
    return Choice(name, label, initial, options={False: "no", True: "yes"}, **options)
