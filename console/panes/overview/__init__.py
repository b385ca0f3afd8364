"""Every member in view, the worst first."""

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.overview.view import OverviewView

    return [OverviewView]


PANE = Pane(1, "Overview", views)
