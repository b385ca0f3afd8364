"""The default waterfall, and FX Rolling Spot close-outs."""

from functools import partial

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.default.book_views import ContractsView, PositionsView, TerminationsView
    from console.panes.default.case_views import CasesView, OffersView
    from console.panes.default.layers_view import LayersView
    from console.panes.default.payers_view import PayersView
    from console.panes.default.simulation import Simulation

    simulation = Simulation()
    return [
        partial(LayersView, simulation=simulation),
        partial(PayersView, simulation=simulation),
        CasesView,
        OffersView,
        PositionsView,
        TerminationsView,
        ContractsView,
    ]


PANE = Pane(7, "Default", views)
