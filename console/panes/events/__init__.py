"""The event log and its alerts."""

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.events.view import EventsView

    return [EventsView]


PANE = Pane(3, "Events", views)
