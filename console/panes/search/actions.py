"""Commands that show the rows with given words, from any pane."""

from console.panes.pretrade.activity import OrdersView, TradingView
from console.shell.actions import action
from console.shell.shell import Shell


@action("traders", "", "Show the traders, those with the most lots working first", usage="[WORDS]")
def show_traders(shell: Shell, argument: str) -> None:
    shell.go_to(TradingView).ask(filter=argument)


@action("orders", "", "Show the working orders", usage="[WORDS]")
def show_orders(shell: Shell, argument: str) -> None:
    shell.go_to(OrdersView).ask(filter=argument)
