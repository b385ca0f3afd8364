"""ARP limits, and stopping, releasing and slowing down members."""

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.arp.view import LimitsView

    return [LimitsView]


PANE = Pane(2, "Limits", views)
