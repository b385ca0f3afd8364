"""Actions that lead to a member, and from it to its worst limit."""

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


@action("member", "", "Go to a member in the Overview")
def show_member(shell: Shell, member: MemberView) -> None:
    view = shell.go_to(OverviewView)
    view.ask(filter="")
    view.seek(member.id)


@action("stale", "", "List the members whose figures are old")
def show_stale(shell: Shell) -> None:
    shell.go_to(OverviewView).ask(filter="status:STALE")
