from functools import partial

from console.panes.accounts import member_dialogs, user_dialogs
from console.panes.accounts.views import MaximaView, MembersView, UsersView
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.view import View
from domain.admin.views import MaximumView, UserView
from domain.arp.views import MemberView
from domain.errors import Conflict
from domain.rights import Privilege

USERS, REFERENCE_DATA = Privilege.USERS, Privilege.REFERENCE_DATA


def _is_house(shell: Shell) -> bool:
    return shell.state.me.is_house


users_action = partial(action, on=UsersView, writes=USERS)


@users_action("new-user", "n", "Add a user or a feed", label="new", rank=10)
def new_user(shell: Shell, view: View) -> None:
    shell.open(user_dialogs.new_user(shell, view.member(view.row)))


@users_action("edit-user", "e", "Change the user's roles, or disable it", label="edit", rank=11)
def edit_user(shell: Shell, row: UserView) -> None:
    shell.open(user_dialogs.edit_user(shell, row))


@users_action("edit-levels", "l", "Change the user's levels", label="levels", rank=12)
def edit_levels(shell: Shell, row: UserView) -> None:
    if not row.levels:
        raise Conflict("no_privileges", f"The roles of {row.id} have no levels.")
    shell.open(user_dialogs.edit_levels(shell, row))


@users_action("reset-password", "p", "Reset the password, or issue a feed's token", label="password", rank=13)
def new_secret(shell: Shell, row: UserView) -> None:
    shell.open(user_dialogs.new_secret(shell, row))


@users_action(
    "confirm-user",
    "V",
    "Confirm that the right person holds the login",
    label="confirm",
    shown=lambda shell: bool(shell.view and shell.view.row and shell.view.row.password_seen_by),
    rank=9,
)
def confirm_user(shell: Shell, row: UserView) -> None:
    shell.open(user_dialogs.confirm_user(shell, row))


@users_action("revoke-tokens", "x", "End the user's logins, or revoke a token", label="revoke", rank=14)
def revoke_tokens(shell: Shell, row: UserView) -> None:
    shell.open(user_dialogs.revoke_tokens(shell, row))


@users_action("reset-second-factor", "f", "Reset the user's second factor", rank=16)
def reset_second_factor(shell: Shell, row: UserView) -> None:
    shell.open(user_dialogs.reset_second_factor(shell, row))


@users_action(
    "require-second-factor", "F", "Require a second factor in the user's organisation, or lift that", rank=17
)
def require_second_factor(shell: Shell, row: UserView) -> None:
    shell.open(user_dialogs.require_second_factor(shell, row))


@users_action("import-logins", "i", "Import users from a file", label="import", rank=15)
def import_logins(shell: Shell) -> None:
    shell.open(member_dialogs.import_file(shell, "logins"))


members_action = partial(action, on=MembersView, writes=REFERENCE_DATA)


@members_action("new-member", "n", "Admit a member", label="new", rank=10)
def new_member(shell: Shell) -> None:
    shell.open(member_dialogs.admit(shell))


@members_action("rename-member", "e", "Rename the member", label="rename", rank=11)
def rename_member(shell: Shell, row: MemberView) -> None:
    shell.open(member_dialogs.rename(shell, row))


@members_action(
    "move-member", "m", "Change an NCM's clearer, or a CM's currency", label="clearer/currency", rank=12
)
def move_member(shell: Shell, row: MemberView) -> None:
    shell.open(member_dialogs.move(shell, row))


@members_action("import-members", "i", "Import members from a file", label="import", rank=13)
def import_members(shell: Shell) -> None:
    shell.open(member_dialogs.import_file(shell, "members"))


maxima_action = partial(action, on=MaximaView, writes=USERS, shown=_is_house)


@maxima_action("edit-maximum", "e", "Change the maximum", label="edit", rank=10)
def edit_maximum(shell: Shell, row: MaximumView) -> None:
    shell.open(member_dialogs.edit_maximum(shell, row))


@maxima_action("import-maxima", "i", "Import maxima from a file", label="import", rank=11)
def import_maxima(shell: Shell) -> None:
    shell.open(member_dialogs.import_file(shell, "maxima"))
