"""The action that saves a profile."""

from console.shell.actions import action
from console.shell.shell import Shell
from domain.errors import Conflict


@action(
    "save-profile",
    "",
    "Save this server's address as a profile",
    shown=lambda shell: not (shell.environment.name or shell.environment.restricted),
    rank=83,
)
def save_profile(shell: Shell) -> None:
    from console.dialogs.profile import ProfileDialog, can_save_profile

    if not can_save_profile(shell):
        raise Conflict("has_profile", "Only an unrestricted console on a bare address can save a profile.")
    shell.open(ProfileDialog(shell))
