"""The second user's part of a command dialog, and the message shown when a command has finished."""

from collections.abc import Callable

from api_client.errors import Refused
from console.dialogs.code_field import CodeField, code_to_blame
from console.dialogs.form import Values
from console.dialogs.submission import Approver
from console.shell.environment import DEMO_PASSWORD
from console.shell.shell import Shell
from console.shell.viewer import Viewer
from console.wording import clock
from domain.admin.pairing import SEEN_PASSWORD_NOTE
from domain.commands import Command, Outcome
from domain.errors import Invalid
from widgets.details import Block, Pair
from widgets.fields import Field, Secret
from widgets.form import Form
from widgets.text import Span


def second_user_fields(shell: Shell, needed: Callable[[], bool], required: bool = False) -> list[Field]:
    me, demo = shell.state.me.user, shell.environment.demo

    def someone_else(user: str) -> str:
        if user.lower() == me:
            raise ValueError("it must be someone other than you")
        return user.lower()

    hint, password_hint = "A colleague who is here.", "Used once, never stored."
    if demo:
        colleague = me[:-1] + ("2" if me.endswith("1") else "1")
        hint, password_hint = f"In the demo, try {colleague}.", f"Every demo password is “{DEMO_PASSWORD}”."
    return [
        Field(
            "second_user",
            "Second user",
            required=required,
            parse=someone_else,
            hint=hint + ("" if required else " Blank sends it to Approvals."),
            when=lambda _: needed(),
        ),
        Secret(
            "second_password",
            "Their password",
            required=required,
            hint=password_hint,
            when=lambda _: needed(),
        ),
        # Where one user has a second factor, their colleagues are likely to.
        CodeField("second_code", "Their code", expected=shell.state.me.has_second_factor, needed=needed),
    ]


def approver(values: Values) -> Approver:
    user, password = values["second_user"], values["second_password"]
    if bool(user) != bool(password):
        missing = "second_password" if user else "second_user"
        raise Invalid(
            "incomplete", "Give both the second user and their password, or neither.", field=missing
        )
    return Approver(user=user, password=password, code=values["second_code"]) if user else {}


def second_user_to_blame(form: Form, refusal: Refused) -> Field:
    """The field to correct after the second user was refused. A refused password is cleared."""
    if code := code_to_blame(form, refusal):
        return code
    form["second_password"].editor.set("")
    return form["second_password" if refusal.status == 401 else "second_user"]


async def report_outcome(
    shell: Shell, command: Command | str, outcome: Outcome, then: Callable[[Outcome], object] | None = None
) -> None:
    """Show the outcome, and bring the screen up to date before any more keys are taken."""
    what = command if isinstance(command, str) else command.describe()
    if outcome.status == "done":
        shell.own_requests.discard(outcome.request_id or "")
        shell.say(f"Done. {what}")
    else:
        shell.own_requests.add(outcome.request_id or "")
        until = f" until {clock(outcome.expires_at)}" if outcome.expires_at else ""
        shell.say(f"NOT DONE YET. It waits in Approvals for a second user{until}. {what}", "warn")
    if outcome.secrets:
        blocks: list[Block] = [Span("Shown this once and stored nowhere. Pass it on safely.", "warn"), ""]
        blocks += [Pair(label, Span(secret, "strong")) for label, secret in outcome.secrets.items()]
        if "token_id" not in outcome.result:
            blocks += ["", Span(SEEN_PASSWORD_NOTE, "muted")]
        shell.open(Viewer(shell, what, blocks, width=86, lasting=True))
    if then:
        then(outcome)
    await shell.refresh()
