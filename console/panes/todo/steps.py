"""The dialog or pane that settles an item."""

from collections.abc import Callable
from functools import partial

from api_client.pretrade import PretradeApi
from console.dialogs.menu import Menu
from console.panes.approvals.actions import approve
from console.panes.events.actions import confirmation
from console.panes.pretrade import interventions, limit_dialogs
from console.panes.todo.items import Item, Step
from console.shell.shell import Shell
from domain.money import counted
from widgets.dialog import Dialog

_OFFERED = 3


async def take_step(shell: Shell, item: Item) -> None:
    if item.step == Step.COMMAND:
        shell.keys.run_command(item.command)
        return
    shell.require_writable()
    if item.step == Step.RAISE:
        shell.keys.run_command(f"raise {item.member}")
    elif item.step == Step.BLOCK:
        shell.open(await _block_menu(shell, item))
    elif item.request:
        await approve(shell, [item.request])
    else:
        shell.open(confirmation(shell, item.alerts))


async def _block_menu(shell: Shell, item: Item) -> Menu:
    """A block is either a trader's fault or the limit's, which only the operator can tell."""
    api = PretradeApi(shell.client)
    options: dict[str, Callable[[], Dialog]] = {}
    traders = (await api.traders(member=item.member, sort="-lots", limit=_OFFERED)).items
    for trader in traders:
        if trader.status == "ACTIVE" and (trader.orders or trader.refusals):
            working = f"{counted(trader.lots, 'lot')} working, {counted(trader.refusals, 'recent refusal')}"
            options[f"Stop trader {trader.trader}: {working}"] = partial(
                interventions.stop_trader, shell, trader
            )
    for limit in (await api.limits(member=item.member, limit=_OFFERED)).items:
        if limit.blocked and limit.may_change:
            is_book = limit.limit_type == "book"
            name = f"{limit.limit_type} limit {limit.product} {limit.account} {limit.scope.part}".strip()
            dialog = limit_dialogs.edit_limit if is_book else limit_dialogs.restart_interval
            options[f"{'Raise' if is_book else 'Restart'} the {name}"] = partial(dialog, shell, limit)
    options["Acknowledge it, and leave the block"] = partial(confirmation, shell, item.alerts)
    return Menu(shell, f"{item.member} is blocked", options)
