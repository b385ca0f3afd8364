"""Looking TSLs up, and changing one thing at a time."""

from functools import partial
from typing import Any

from console.panes.tsl import limit_dialogs, reference_dialogs
from console.panes.tsl.definitions import DefinitionsView, ReviewView, definition_of
from console.panes.tsl.explorer import ByTraderView, ExplorerView
from console.panes.tsl.filter_dialog import filter_dialog
from console.panes.tsl.names import Names
from console.panes.tsl.reference import CapacityListView, ProductsView, TradersView
from console.panes.tsl.view import TslView
from console.shell.actions import action
from console.shell.shell import Shell
from domain.rights import Privilege
from domain.tsl.access import PRIVILEGES
from domain.tsl.views import CapacityView, DefinitionView, Line, ProductView, TraderView

OWN, CLIENTS, HOUSE = Privilege.OWN_TSL, Privilege.CLIENT_TSL, Privilege.REFERENCE_DATA


def keeps_tsls(shell: Shell) -> bool:
    return any(map(shell.state.holds, PRIVILEGES.values()))


def _on_own_row(shell: Shell) -> bool:
    return isinstance(shell.view, TslView) and shell.view.quota is not None


def _on_a_client(shell: Shell) -> bool:
    member = shell.view and shell.state.members.get(shell.view.member(shell.view.row) or "")
    return bool(member and member.clearer)


@action("tsl", "", "Look up effective size limits", offline=True, usage="[TRADER] [PRODUCT]")
def look_up(shell: Shell, argument: str) -> None:
    shell.go_to(ByTraderView).ask(filter=argument)


@action(
    "filter-tsl", "f", "Filter the limits with a form", label="find", on=ExplorerView, offline=True, rank=45
)
async def filter_by_form(shell: Shell, view: ExplorerView) -> None:
    shell.open(filter_dialog(view, await Names.load(view.source)))


definition_action = partial(action, writes=True, shown=keeps_tsls)


@definition_action(
    "set-tsl", "e", "Set a limit that bears on the row", label="set limit", on=ExplorerView, rank=10
)
def set_for_line(shell: Shell, view: ExplorerView, row: Line) -> None:
    shell.open(limit_dialogs.set_for_line(view, row))


@definition_action(
    "new-tsl",
    "n",
    "Set a new size limit",
    label="new",
    on=(ExplorerView, DefinitionsView, ReviewView),
    rank=11,
)
async def new_definition(shell: Shell, view: TslView[Any]) -> None:
    shell.open(limit_dialogs.new_definition(view, await Names.load(view.source)))


@definition_action("edit-tsl", "e", "Change the definition", label="edit", on=DefinitionsView, rank=10)
def edit_definition(shell: Shell, view: DefinitionsView, row: DefinitionView) -> None:
    shell.open(limit_dialogs.edit_definition(view, definition_of(row)))


@definition_action("delete-tsl", "d", "Delete the definition", label="delete", on=DefinitionsView, rank=12)
def delete_definition(shell: Shell, view: DefinitionsView, row: DefinitionView) -> None:
    shell.open(limit_dialogs.delete_definition(view, definition_of(row)))


trader_action = partial(action, on=TradersView, writes=OWN)


@trader_action("new-trader", "n", "Add a trader", label="new", rank=11)
async def new_trader(shell: Shell, view: TradersView) -> None:
    shell.open(reference_dialogs.new_trader(view, await Names.load(view.source)))


@trader_action(
    "edit-trader",
    "e",
    "Change the trader's groups, or enable or disable it",
    label="edit",
    shown=_on_own_row,
    rank=10,
)
async def edit_trader(shell: Shell, view: TradersView, row: TraderView) -> None:
    shell.open(reference_dialogs.edit_trader(view, await Names.load(view.source), row))


@trader_action(
    "user-group", "m", "Say who is in the trader's user group", label="group", shown=_on_own_row, rank=12
)
async def edit_user_group(shell: Shell, view: TradersView, row: TraderView) -> None:
    shell.open(reference_dialogs.edit_user_group(view, await Names.load(view.source), row))


@trader_action("new-user-group", "", "Add an empty user group")
async def new_user_group(shell: Shell, view: TradersView) -> None:
    shell.open(reference_dialogs.new_user_group(view, await Names.load(view.source)))


@trader_action("delete-user-group", "", "Delete a user group without traders or limits")
async def delete_user_group(shell: Shell, view: TradersView) -> None:
    shell.open(reference_dialogs.delete_user_group(view, await Names.load(view.source)))


product_action = partial(action, on=ProductsView, writes=HOUSE)


@product_action("new-product", "n", "Add a product", label="new", rank=11)
async def new_product(shell: Shell, view: ProductsView) -> None:
    shell.open(reference_dialogs.edit_product(view, await Names.load(view.source), None))


@product_action("move-product", "e", "Move the product to another group", label="move", rank=10)
async def move_product(shell: Shell, view: ProductsView, row: ProductView) -> None:
    shell.open(reference_dialogs.edit_product(view, await Names.load(view.source), row))


@action(
    "de-assign",
    "n",
    "Take a client's capacity for a product away",
    label="de-assign",
    on=CapacityListView,
    writes=CLIENTS,
    rank=11,
)
async def withdraw_capacity(shell: Shell, view: CapacityListView) -> None:
    shell.open(reference_dialogs.withdraw_capacity(view, await Names.load(view.source)))


@action(
    "capacity",
    "C",
    "Assign or de-assign the row's capacity",
    label="capacity",
    on=(ExplorerView, CapacityListView),
    writes=CLIENTS,
    shown=_on_a_client,
    rank=46,
)
def switch_capacity(shell: Shell, view: TslView[Any], row: Line | CapacityView) -> None:
    shell.open(reference_dialogs.switch_capacity(view, row.participant, row.product, not row.assigned))
