"""Acting on a member from any row that names one, and on a limit from its row."""

from functools import partial

from console.panes.arp import limit_dialogs, member_dialogs, several_dialogs
from console.panes.arp.member_details import MemberList
from console.panes.arp.raise_dialog import limit_to_raise, raise_and_release
from console.panes.arp.view import LimitsView
from console.panes.arp.wording import key_of
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.view import View
from domain.arp.views import LimitView, MemberView
from domain.rights import Privilege

LIMITS = Privilege.LIMITS


@action(
    "stop",
    "S",
    "Stop a member and delete its orders",
    label="stop",
    writes=Privilege.STOP_RELEASE,
    rank=20,
)
def stop(shell: Shell, members: list[MemberView]) -> None:
    shell.open(
        several_dialogs.stop(shell, members) if members[1:] else member_dialogs.stop(shell, members[0])
    )


def _watching_members(shell: Shell) -> bool:
    return isinstance(shell.view, MemberList)


@action(
    "limits",
    "l",
    "Show the member's limits",
    label="limits",
    on=MemberList,
    rank=45,
)
def show_limits(shell: Shell, member: MemberView) -> None:
    shell.go_to(LimitsView).ask(filter=f"member:{member.id}")


limits_action = partial(action, writes=LIMITS)


@limits_action(
    "release",
    "R",
    "Release a stop, breach or slowdown",
    label="release",
    shown=lambda shell: (
        _watching_members(shell) or (not isinstance(shell.view, LimitsView) and _is_restrained(shell))
    ),
    rank=21,
)
def release(shell: Shell, members: list[MemberView]) -> None:
    shell.open(
        several_dialogs.release(shell, members) if members[1:] else member_dialogs.release(shell, members[0])
    )


@limits_action(
    "raise",
    "+",
    "Raise a limit and release its breach, for good or until a time",
    label="raise",
    on=(LimitsView, MemberList),
    rank=22,
)
def raise_limit(shell: Shell, member: MemberView, argument: str) -> None:
    row = shell.view.row if shell.view and not argument else None
    shell.open(raise_and_release(shell, row if isinstance(row, LimitView) else limit_to_raise(member)))


def _is_restrained(shell: Shell) -> bool:
    member = shell.view and shell.state.members.get(shell.view.member(shell.view.row) or "")
    return bool(member and (member.causes or member.slowdowns))


@limits_action(
    "slow",
    "D",
    "Slow a member down by its level-2 delay",
    label="slow down",
    shown=_watching_members,
    rank=40,
)
def slow_down(shell: Shell, member: MemberView) -> None:
    shell.open(member_dialogs.slow_down(shell, member))


@limits_action(
    "new-limit", "n", "Set a new ARP limit", label="new limit", on=(LimitsView, MemberList), rank=42
)
def new_limit(shell: Shell, view: View) -> None:
    shell.open(limit_dialogs.new_limit(shell, view.member(view.row) or ""))


@limits_action("edit-limit", "e", "Change the limit", label="edit", on=LimitsView, rank=30)
def edit_limit(shell: Shell, row: LimitView) -> None:
    shell.open(limit_dialogs.edit_limit(shell, row))


@limits_action("release-limit", "r", "Release the limit's breach", label="release", on=LimitsView, rank=31)
def release_limit(shell: Shell, rows: list[LimitView]) -> None:
    if rows[1:]:
        shell.open(several_dialogs.release_limits(shell, rows))
    else:
        shell.open(limit_dialogs.release_breach(shell, shell.state.members[rows[0].member], key_of(rows[0])))


@limits_action("delete-limit", "d", "Delete the limit", label="delete", on=LimitsView, rank=43)
def delete_limit(shell: Shell, row: LimitView) -> None:
    shell.open(limit_dialogs.delete_limit(shell, row))
