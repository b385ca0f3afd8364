"""Logging in, and changing a password."""

from api_client.tokens import TokenStore
from console.dialogs.code_field import CodeField, code_to_blame
from console.dialogs.enrolment import enrolment_dialog
from console.dialogs.form import FormDialog, Values
from console.dialogs.profile import ProfileDialog, can_save_profile
from console.shell.environment import DEMO_PASSWORD
from console.shell.shell import Shell
from console.shell.tasks import explain
from domain.errors import Invalid
from domain.identity import MIN_PASSWORD_LENGTH
from widgets.fields import Field, Secret
from widgets.text import Span


async def log_in(shell: Shell, user: str, password: str, code: str | None = None) -> None:
    """Log in. Open views and dialogs are kept for the same user, and closed for another."""
    assert shell.sync
    login = await shell.client.login(user, password, code)
    if shell.state.caller is None or shell.state.caller.user != user:
        shell.sync.stop()
        shell.reset()
    await shell.sync.start()
    for dialog in shell.dialogs:
        dialog.refresh()
    if tokens := shell.environment.tokens:
        shell.tasks.spawn(_keep(shell, tokens, login.token))


async def _keep(shell: Shell, tokens: TokenStore, token: str) -> None:
    if not await tokens.save(token):
        shell.say(f"This login is kept in memory only, because {tokens.problem}.", "warn")


class LoginDialog(FormDialog):
    width = 64

    def __init__(self, shell: Shell, user: str = "", why: str = "") -> None:
        known = shell.state.caller
        user = user or (known.user if known else shell.environment.user)
        demo = shell.environment.demo
        fields = [
            Field("user", "User", user, parse=str.lower),
            Secret("password", "Password"),
            CodeField(
                "code", "Code", expected=bool(known and known.has_second_factor and known.user == user)
            ),
        ]
        intro = (
            [Span(f"A demo: try alp1, alp2 or ops1, with password “{DEMO_PASSWORD}”.", "muted")]
            if demo
            else []
        )
        super().__init__(
            shell, "Log in", fields, self._log_in, intro=[Span(why, "warn")] if why else intro, verb="Log in"
        )
        if user:
            self.form.step(1)

    async def _log_in(self, values: Values) -> None:
        await log_in(self.shell, values["user"], values["password"], values["code"])

    def refused(self, error: Exception) -> None:
        self.problem = explain(error)
        if not (blamed := code_to_blame(self.form, error)):
            blamed = self.form["password"]
            blamed.editor.set("")
        self.form.focus(blamed)
        if self not in self.shell.dialogs:
            self.shell.say(self.problem, "bad")


def _long_enough(password: str) -> str:
    if len(password) < MIN_PASSWORD_LENGTH:
        raise ValueError(f"use at least {MIN_PASSWORD_LENGTH} characters")
    return password


class PasswordDialog(FormDialog):
    width = 68

    def __init__(self, shell: Shell, forced: bool = False) -> None:
        fields = [
            Secret("password", "Present password"),
            Secret(
                "new_password",
                "New password",
                parse=_long_enough,
                hint=f"{MIN_PASSWORD_LENGTH} characters or more",
            ),
            Secret("again", "New one again"),
        ]
        intro = ["Someone else has set your password, so choose your own before you go on."] if forced else []
        title = f"Change the password of {shell.state.me.user}"
        super().__init__(shell, title, fields, self._change, intro=intro, verb="Change password")
        self._forced = forced

    async def _change(self, values: Values) -> None:
        if values["again"] != values["new_password"]:
            raise Invalid("passwords_differ", "The two new passwords differ.", field="again")
        await self.shell.client.change_password(values["password"], values["new_password"])
        if self._forced and can_save_profile(self.shell):
            self.shell.open(ProfileDialog(self.shell))
        assert self.shell.sync
        await self.shell.sync.start()
        self.shell.say("Your password is changed.")


def first_step(shell: Shell) -> FormDialog:
    """What a login must do before anything else."""
    return (
        PasswordDialog(shell, forced=True) if shell.state.me.must_change_password else enrolment_dialog(shell)
    )
