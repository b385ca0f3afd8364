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
# A trader with so many times the working lots of the next is taken for the cause of a block.
_STANDS_OUT = 5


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
    """A stop comes first only if one trader stands out. The last order before a block may be anyone's."""
    api, last = PretradeApi(shell.client), item.alerts[-1].detail.get("by_trader")
    traders = [
        one for one in (await api.traders(member=item.member, sort="-lots")).items if one.status == "ACTIVE"
    ]
    total = sum(trader.lots for trader in traders)
    stops: dict[str, Callable[[], Dialog]] = {}
    for place, trader in enumerate(traders):
        if trader.trader == last or (place < _OFFERED and trader.lots):
            share = f"{counted(trader.lots, 'lot')} in all products ({100 * trader.lots // max(1, total)} %)"
            remark = ", hit the limit last" if trader.trader == last else ""
            stops[f"Stop {trader.trader}: {share}{remark}"] = partial(
                interventions.stop_trader, shell, trader
            )
    others: dict[str, Callable[[], Dialog]] = {}
    for limit in (await api.limits(member=item.member, limit=_OFFERED)).items:
        if limit.blocked and limit.may_change:
            restarts = limit.limit_type == "interval"
            name = f"{limit.limit_type} limit {limit.product} {limit.account} {limit.scope.part}".strip()
            dialog = limit_dialogs.restart_interval if restarts else limit_dialogs.raise_limit
            others[f"{'Restart' if restarts else 'Raise'} the {name}"] = partial(dialog, shell, limit)
    others["Acknowledge it, and leave the block"] = partial(confirmation, shell, item.alerts)
    if traders[1:] and traders[0].lots > _STANDS_OUT * traders[1].lots:
        return Menu(shell, f"{item.member} is blocked, and {traders[0].trader} stands out", stops | others)
    return Menu(shell, f"{item.member} is blocked, and no trader stands out", others | stops)
