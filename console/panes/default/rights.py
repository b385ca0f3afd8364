"""Which actions to offer to the user. The backend enforces the same rights."""

from console.shell.shell import Shell
from domain.errors import Forbidden
from domain.rights import Privilege

WRITES = Privilege.DEFAULT_MANAGEMENT


def is_house(shell: Shell) -> bool:
    return shell.state.me.is_house


def acts_for(shell: Shell, member: str | None) -> bool:
    return is_house(shell) or shell.state.me.organisation == member


def require_house(shell: Shell) -> None:
    if not is_house(shell):
        raise Forbidden("house_only", "Only the house can do this.")
