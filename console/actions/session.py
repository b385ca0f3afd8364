"""Actions that log in, switch user, change the password, enrol an app, and resolve unknown outcomes."""

from console.shell.actions import action
from console.shell.environment import DEMO_PASSWORD
from console.shell.shell import Shell
from domain.errors import Conflict

_DEMO_USERS = ("alp1", "alp2", "alpview", "ber1", "ber2", "nov1", "nov2", "ops1", "ops2")


@action("login", "L", "Log in again", offline=True, rank=83)
def login(shell: Shell) -> None:
    from console.dialogs.login import LoginDialog

    if shell.client:
        shell.open(LoginDialog(shell))


@action(
    "user",
    "",
    "Become another user. The demo asks for no password",
    usage="ID",
    complete=lambda shell, _: _DEMO_USERS if shell.environment.demo else (),
    rank=60,
)
async def switch_user(shell: Shell, argument: str) -> None:
    from console.dialogs.login import LoginDialog, log_in

    user = argument.lower()
    if shell.environment.demo and user in _DEMO_USERS:
        await log_in(shell, user, DEMO_PASSWORD)
        shell.say(f"You are now {user} of {shell.state.me.organisation}.")
    else:
        shell.open(LoginDialog(shell, user))


@action("password", "", "Change your password", writes=True, rank=83)
def change_password(shell: Shell) -> None:
    from console.dialogs.login import PasswordDialog

    shell.open(PasswordDialog(shell))


@action("enrol", "", "Enrol an authenticator app as your second factor", writes=True, rank=83)
def enrol(shell: Shell) -> None:
    from console.dialogs.enrolment import enrolment_dialog

    shell.open(enrolment_dialog(shell))


@action("resolve", "", "Find out what became of a command that got no answer", writes=True, rank=83)
def resolve(shell: Shell) -> None:
    if not shell.unresolved:
        raise Conflict("nothing_unresolved", "The outcome of every command is known.")
    shell.open(shell.unresolved[0])
