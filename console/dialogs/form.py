"""A form in a dialog: fields, what would follow, and one button."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

from api_client.errors import LoggedOut
from console.shell.shell import Shell
from console.shell.tasks import EXPECTED, explain
from console.wording import badge
from formats.reading import collected_warnings
from widgets.details import Block, Heading, lay_out
from widgets.dialog import Dialog, Scroller
from widgets.fields import Field, Notes
from widgets.form import Form
from widgets.status_bar import Hint
from widgets.text import Line, Span, Text, width_of, wrap

Values = dict[str, Any]


class FormDialog(Dialog):
    """Calls `submit` with the values, and closes unless that raises. It may be async.

    A `dangerous` dialog is completed by `y` on its button alone, never by Enter.
    """

    def __init__(
        self,
        shell: Shell,
        title: Text,
        fields: Sequence[Field],
        submit: Callable[[Values], Any],
        *,
        intro: Sequence[Block] = (),
        verb: str = "OK",
        dangerous: bool = False,
    ) -> None:
        self.shell, self.title, self.intro, self.verb, self.dangerous = shell, title, intro, verb, dangerous
        self.form = Form(fields)
        self.tone = "bad" if dangerous else "accent"
        self.problem = ""
        self.busy = False
        self._submit = submit
        self._scroller = Scroller()

    @property
    def needs_yes(self) -> bool:
        return self.dangerous

    def body(self) -> Sequence[Block]:
        """What goes between the fields and the button."""
        return []

    def edited(self) -> None:
        self.problem = ""

    def press(self, key: str) -> None:
        if self.busy:
            return
        form, before = self.form, self._typed()
        if key in ("pageup", "pagedown"):
            self._scroller.press(key)
        elif key == "y" and form.focused is None:
            self.confirm()
        elif not form.press(key) and key == "enter":
            if form.on_last and not self.needs_yes:
                self.confirm()
            elif form.focused:
                form.advance()
            else:
                form.focus_first_error()
        if self._typed() != before:
            self.edited()

    def paste(self, text: str) -> None:
        if not self.busy:
            self.form.paste(text)
            self.edited()

    def scroll(self, lines: int) -> None:
        self._scroller.move(lines)

    def _typed(self) -> list[str]:
        return [field.text for field in self.form.fields]

    def confirm(self) -> None:
        if not self.form.focus_first_error():
            self.busy, self.problem = True, ""
            self.shell.keys.wait_for(self._attempt())

    async def _attempt(self) -> bool:
        try:
            with collected_warnings() as warnings:
                result = self._submit(dict(self.form.values))
                if (await result if inspect.isawaitable(result) else result) is False:
                    return False
        except (*EXPECTED, ValueError) as error:
            self.refused(error)
            return False
        finally:
            self.busy = False
        self.shell.close(self)
        if warnings:
            # It opens above the draft that the file has led to, so it is read before anything is confirmed.
            intro = [Span(text, "warn") for text in dict.fromkeys(warnings)]
            self.shell.open(
                FormDialog(self.shell, "About the file", [], lambda _: None, intro=intro, verb="Go on")
            )
        return True

    def refused(self, error: Exception) -> None:
        self.problem = explain(error)
        if self not in self.shell.dialogs:
            self.shell.say(self.problem, "bad")
        elif isinstance(error, LoggedOut):
            self.logged_out()
        elif blamed := self.blamed(error):
            self.form.focus(blamed)

    def blamed(self, error: Exception) -> Field | None:
        name = getattr(error, "field", None) or getattr(error, "facts", {}).get("field")
        return next((field for field in self.form.shown if field.name == name and field.editable), None)

    def logged_out(self) -> None:
        self.problem = "Not sent yet, because your login had expired."
        self.shell.host.ask_for_login("Your login has expired. What you typed is kept.")

    def button(self, width: int) -> Text:
        if self.busy:
            return Span("Waiting for an answer…", "warn")
        on_button = self.form.focused is None
        onward = "Tab" if isinstance(self.form.focused, Notes) else "Enter"
        if not (on_button or (self.form.on_last and not self.needs_yes and onward == "Enter")):
            then = f", then {'y' if self.needs_yes else 'Enter'}"
            route = onward + (then if self.form.on_last else " leads through the fields to here")
            if width_of(self.caption()) + len(route) + 6 > width:
                route = f"{onward} leads here"
            return ["  ", badge(self.caption(), ""), Span(f"  {route}", "muted")]
        way = (
            ["  press ", Span("y", "key"), " to confirm"]
            if self.needs_yes
            else ["  press ", Span("Enter", "key")]
        )
        return [Span("› " if on_button else "  ", "accent strong"), badge(self.caption(), self.tone), way]

    def caption(self) -> str:
        return self.verb

    def draw(self, width: int, height: int) -> list[Line]:
        fields, focus = self.form.draw(width)
        intro = lay_out([*self.intro, ""] if self.intro else [], width)
        problem = wrap(Span(f"✗ {self.problem}", "bad"), width) if self.problem else []
        # In a tiny terminal a heading would be all that shows of the body.
        body = lay_out([one for one in self.body() if height >= 10 or not isinstance(one, Heading)], width)
        body = [*problem, *[()] * bool(problem and body), *body]
        button = wrap(self.button(width), width)[:1]
        # Where room is short the introduction goes first, then fields far from the focus.
        room = height - 1 - min(len(body), 4, height // 4)
        intro = intro[: max(0, room - len(fields))]
        top = intro + fields[max(0, min(focus + 2, len(fields)) - room) :][:room]
        middle = self._scroller.window(body, width, height - len(top) - 1)
        spare = height - len(top) - len(middle) - 1
        below: list[Line] = [()] * (spare > 0 and bool(middle or fields))
        above: list[Line] = [()] * (spare > 1 and bool(middle and fields))
        return [*top, *above, *middle, *below, *button]

    def hints(self) -> Sequence[Hint]:
        form = self.form
        if isinstance(form.focused, Notes):
            return [("Tab", "next field"), ("Enter", "new line"), ("Esc", "cancel")]
        finishing = form.focused is None if self.needs_yes else form.on_last
        first = ("y" if self.needs_yes else "Enter", "confirm") if finishing else ("Enter", "next")
        return [first, ("Esc", "cancel"), *([("Tab Shift+Tab", "move")] if form.shown else [])]
