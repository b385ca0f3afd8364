"""Pre-trade limits with their live counters, and the traders, orders, positions and prices behind them."""

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.flex.view import FlexView
    from console.panes.pretrade import activity, gateways, limits, market

    return [
        limits.GateLimitsView,
        activity.TradingView,
        activity.OrdersView,
        activity.RefusalsView,
        market.PositionsView,
        market.PricesView,
        FlexView,
        gateways.GatewaysView,
        activity.ContractsView,
    ]


PANE = Pane(6, "Pre-trade", views)
