"""The pane's keys and commands."""

from functools import partial
from typing import Any

from api_client.pretrade import PretradeApi
from console.panes.pretrade import imports, interventions, limit_dialogs
from console.panes.pretrade.activity import ContractsView, OrdersView, RefusalsView, TradingView
from console.panes.pretrade.dry_run import DryRunDialog
from console.panes.pretrade.fields import Catalogue
from console.panes.pretrade.limits import GateLimitsView
from console.panes.pretrade.market import PositionsView, PricesView
from console.panes.pretrade.view import GateView
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.view import View
from domain.errors import Conflict, Forbidden, NotFound
from domain.pretrade.views import ContractView, LimitView, RefusalView, TraderView
from domain.rights import Privilege

LIMITS, MARKETS = Privilege.LIMITS, Privilege.REFERENCE_DATA


@action("pretrade", "", "Show the pre-trade limits, blocked ones first", usage="[WORDS]")
def show_limits(shell: Shell, argument: str) -> None:
    shell.go_to(GateLimitsView).ask(filter=argument)


@action(
    "would-pass",
    "t",
    "Test an order against every check",
    label="test order",
    on=(GateView, PositionsView, PricesView),
    rank=35,
)
async def would_pass(shell: Shell, view: View) -> None:
    row = view.row
    shell.open(DryRunDialog(shell, await Catalogue.load(shell), row))


@action(
    "working-orders",
    "w",
    "Show the row's working orders",
    label="orders",
    on=(GateLimitsView, TradingView, PositionsView),
    rank=46,
)
def working_orders(shell: Shell, row: Any) -> None:
    words = [getattr(row, name, None) for name in ("member", "trader", "product")]
    shell.go_to(OrdersView).ask(filter=" ".join(filter(None, words)))


limit_action = partial(action, on=GateLimitsView, writes=LIMITS)


@limit_action("new-pretrade-limit", "n", "Set a new pre-trade limit", label="new", rank=31)
async def new_limit(shell: Shell, view: View) -> None:
    member = view.member(view.row) or ""
    shell.open(limit_dialogs.new_limit(shell, await Catalogue.load(shell), member))


def _changeable(limit: LimitView) -> LimitView:
    if not limit.may_change:
        raise Forbidden("not_maintainer", f"{limit.maintainer} has set this limit, and you cannot change it.")
    return limit


@limit_action("edit-pretrade-limit", "e", "Change the limit", label="edit", rank=30)
def edit_limit(shell: Shell, row: LimitView) -> None:
    shell.open(limit_dialogs.edit_limit(shell, _changeable(row)))


@limit_action(
    "unblock",
    "r",
    "Lift the limit's block",
    label="unblock",
    shown=lambda shell: bool(shell.view and getattr(shell.view.row, "blocked", False)),
    rank=22,
)
def unblock(shell: Shell, row: LimitView) -> None:
    if not row.blocked:
        raise Conflict("not_blocked", "This limit does not block.")
    # Only a higher limit lifts a book's block by hand.
    dialog = limit_dialogs.edit_limit if row.limit_type == "book" else limit_dialogs.restart_interval
    shell.open(dialog(shell, _changeable(row)))


@limit_action("delete-pretrade-limit", "d", "Delete the limit", label="delete", rank=43)
def delete_limit(shell: Shell, row: LimitView) -> None:
    shell.open(limit_dialogs.delete_limit(shell, _changeable(row)))


@limit_action(
    "import-pretrade-limits",
    "i",
    "Import pre-trade limits from CSV or xlsx",
    label="import",
    usage="[FILE]",
    rank=45,
)
def import_limits(shell: Shell, argument: str) -> None:
    shell.open(imports.import_limits(shell, argument))


@action(
    "import-positions",
    "i",
    "Import start-of-day positions from CSV or xlsx",
    label="import",
    usage="[FILE]",
    on=PositionsView,
    writes=LIMITS,
    rank=30,
)
def import_positions(shell: Shell, argument: str) -> None:
    shell.open(imports.import_positions(shell, argument))


@action(
    "override",
    "p",
    "Ask for an override that lets one such order pass",
    label="override",
    on=RefusalsView,
    writes=LIMITS,
    shown=lambda shell: bool(shell.view and "maintainer" in getattr(shell.view.row, "facts", {})),
    rank=20,
)
def grant_override(shell: Shell, row: RefusalView) -> None:
    shell.open(interventions.grant_override(shell, row))


async def _trader_of(shell: Shell, row: Any) -> TraderView:
    member, name = row.member, row.trader
    if member and name:
        for trader in (await PretradeApi(shell.client).traders(member=member, text=name)).items:
            if trader.trader == name:
                return trader
    raise NotFound("trader_not_found", "This row names no known trader.")


def _on_stopped_trader(shell: Shell) -> bool:
    return bool(shell.view and getattr(shell.view.row, "stops", None))


@action(
    "stop-trader",
    "x",
    "Stop the row's trader and delete its orders",
    label="stop trader",
    on=(TradingView, OrdersView, RefusalsView),
    writes=LIMITS,
    shown=lambda shell: not _on_stopped_trader(shell),
    rank=19,
)
async def stop_trader(shell: Shell, row: Any) -> None:
    shell.open(interventions.stop_trader(shell, await _trader_of(shell, row)))


@action(
    "release-trader",
    "r",
    "Release the trader",
    label="release trader",
    on=TradingView,
    writes=LIMITS,
    shown=_on_stopped_trader,
    rank=19,
)
def release_trader(shell: Shell, row: TraderView) -> None:
    shell.open(interventions.release_trader(shell, row))


@action(
    "reset-market",
    "M",
    "Reset a product's market: its quotes and non-persistent orders go",
    label="market reset",
    on=(OrdersView, ContractsView),
    writes=MARKETS,
)
async def reset_market(shell: Shell, view: View) -> None:
    product = getattr(view.row, "product", "")
    shell.open(interventions.reset_market(shell, await Catalogue.load(shell), product))


contract_action = partial(action, on=ContractsView, writes=MARKETS)


@contract_action("deactivate", "n", "Deactivate a futures contract", label="deactivate", rank=30)
async def deactivate(shell: Shell) -> None:
    shell.open(interventions.deactivate(shell, await Catalogue.load(shell)))


@contract_action("reactivate", "r", "Reactivate the contract", label="reactivate", rank=31)
def reactivate(shell: Shell, row: ContractView) -> None:
    shell.open(interventions.reactivate(shell, row))
