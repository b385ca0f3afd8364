"""Enrolling an authenticator app: first the password, then the QR code and a code from the app."""

from itertools import zip_longest

from console.dialogs.form import FormDialog, Values
from console.shell.shell import Shell
from domain.admin.second_factor import Enrolment
from widgets.fields import Field, Secret
from widgets.qr_code import qr_code
from widgets.text import Line, Span, fit

_TITLE = "Enrol a second factor"
_FORM_WIDTH = 28


def enrolment_dialog(shell: Shell) -> FormDialog:
    async def start(values: Values) -> None:
        shell.open(ScanDialog(shell, await shell.client.start_enrolment(values["password"])))

    why = "Your organisation requires a second factor. " if shell.state.me.must_enrol else ""
    intro = [f"{why}Have an authenticator app at hand. Once it is enrolled, a login asks for its code."]
    return FormDialog(shell, _TITLE, [Secret("password", "Your password")], start, intro=intro, verb="Go on")


class ScanDialog(FormDialog):
    def __init__(self, shell: Shell, enrolment: Enrolment) -> None:
        super().__init__(shell, _TITLE, [Field("code", "Code")], self._finish, verb="Enrol")
        self._key = Span(enrolment.key_in_groups, "strong")
        self._qr_code = qr_code(enrolment.uri)

    async def _finish(self, values: Values) -> None:
        assert self.shell.sync
        await self.shell.client.finish_enrolment(values["code"])
        await self.shell.sync.start()
        self.shell.say("Your second factor is enrolled.")

    def draw(self, width: int, height: int) -> list[Line]:
        left = len(self._qr_code[0].text) + 2
        fits = len(self._qr_code) <= height and left + _FORM_WIDTH <= width
        then = "Then type the code that it shows."
        if self.shell.settings.ascii or not fits:
            why = "needs Unicode" if fits else "needs a larger terminal"
            self.intro = [f"The QR code {why}. Type this key into the app:", "", self._key, "", then]
            return super().draw(width, height)
        self.intro = ["Scan this with the app, or type this key into it:", "", self._key, "", then]
        rows = zip_longest(self._qr_code, super().draw(width - left, height))
        return [(*fit(code or "", left), *(form or ())) for code, form in rows]
