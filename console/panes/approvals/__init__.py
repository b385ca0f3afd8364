"""Requests that wait for a second user."""

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.approvals.view import ApprovalsView

    return [ApprovalsView]


PANE = Pane(4, "Approvals", views)
