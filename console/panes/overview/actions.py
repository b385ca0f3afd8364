"""Actions that lead from a member to its limits."""

from console.panes.overview.view import MemberRow, OverviewView
from console.shell.actions import action
from console.shell.shell import Shell
from domain.arp.views import MemberView
from domain.rights import Privilege


@action(
    "edit-worst",
    "e",
    "Change the member's worst limit",
    label="edit limit",
    on=OverviewView,
    writes=Privilege.LIMITS,
    rank=30,
)
def edit_worst_limit(shell: Shell, row: MemberRow) -> None:
    from console.panes.arp.limit_dialogs import edit_limit, new_limit

    shell.open(edit_limit(shell, row.worst) if row.worst else new_limit(shell, row.member))


@action("limits", "l", "Show the member's limits", label="limits", on=OverviewView, usage="[MEMBER]", rank=45)
def show_limits(shell: Shell, member: MemberView) -> None:
    from console.panes.arp.view import LimitsView

    shell.go_to(LimitsView).ask(filter=f"member:{member.id}")
