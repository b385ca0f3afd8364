"""Members, users and what they are entitled to."""

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.accounts.views import MaximaView, MembersView, UsersView
    from console.panes.tsl.reference import TradersView

    return [UsersView, MembersView, MaximaView, TradersView]


PANE = Pane(8, "Admin", views)
