"""The default waterfall, members in default, FX Rolling Spot close-outs and settlement prices."""

from functools import partial

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.default.book_views import ContractsView, PositionsView, TerminationsView
    from console.panes.default.case_views import CasesView, OffersView
    from console.panes.default.defaults_view import DefaultsView
    from console.panes.default.layers_view import LayersView
    from console.panes.default.payers_view import PayersView
    from console.panes.default.settlement import SettlementView
    from console.panes.default.simulation import Simulation

    simulation = Simulation()
    return [
        partial(LayersView, simulation=simulation),
        partial(PayersView, simulation=simulation),
        DefaultsView,
        CasesView,
        OffersView,
        PositionsView,
        TerminationsView,
        ContractsView,
        SettlementView,
    ]


PANE = Pane(7, "Default", views)
