"""Pre-trade limits with their live counters, and the traders, orders and refusals behind them."""

from console.shell.panes import Pane, ViewMakers


def views() -> ViewMakers:
    from console.panes.pretrade import activity, limits

    return [
        limits.GateLimitsView,
        activity.TradingView,
        activity.OrdersView,
        activity.RefusalsView,
        activity.ContractsView,
    ]


PANE = Pane(6, "Pre-trade", views)
