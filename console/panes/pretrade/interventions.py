"""Stopping and releasing a trader, granting an override, resetting a market, and deactivating a contract."""

from console.dialogs.command import CommandDialog
from console.dialogs.numbers import whole_field
from console.panes.pretrade.activity import trader_status
from console.panes.pretrade.fields import Catalogue
from console.shell.shell import Shell
from domain.errors import Conflict
from domain.money import counted
from domain.pretrade import interventions
from domain.pretrade.overrides import MAX_MINUTES, GrantOverride
from domain.pretrade.views import ContractView, RefusalView, TraderView
from widgets.dialog import Dialog
from widgets.fields import Choice, Field
from widgets.text import Span

_TO_STOP = ("Runaway algorithm", "Agreed limits exceeded", "At the member's request")
_TO_OVERRIDE = ("Confirmed with the trader", "The market has moved", "Hedge of a client trade")
_TO_RELEASE = ("Fault is fixed", "Trader complies again", "Stopped by mistake")


def _on_trader(
    shell: Shell, kind: type[interventions.TraderCommand], verb: str, trader: TraderView, fields: list[Field]
) -> Dialog:
    working = f"  {counted(trader.orders, 'working order')}, {counted(trader.lots, 'lot')} at the last count"
    return CommandDialog(
        shell,
        kind,
        f"{verb} trader {trader.trader} of {trader.member}",
        fields,
        fixed={"member": trader.member, "trader": trader.trader, "expected_version": trader.version},
        intro=[[trader_status(trader), Span(working, "muted")]],
        verb=f"{verb} {trader.trader} of {trader.member}",
        dangerous=True,
    )


def stop_trader(shell: Shell, trader: TraderView) -> Dialog:
    return _on_trader(
        shell, interventions.StopTrader, "Stop", trader, [Field("reason", "Reason", suggest=_TO_STOP)]
    )


def release_trader(shell: Shell, trader: TraderView) -> Dialog:
    if not trader.stops:
        raise Conflict("not_stopped", f"Trader {trader.trader} of {trader.member} is not stopped.")
    fields = [Field("reason", "Reason", suggest=_TO_RELEASE)]
    if shell.state.me.is_house:
        own = shell.state.me.organisation
        stops = {None if stop.by == own else stop.by: stop.by for stop in trader.stops}
        fields.append(Choice("on_behalf_of", "The stop by", options=stops))
    return _on_trader(shell, interventions.ReleaseTrader, "Release", trader, fields)


def grant_override(shell: Shell, refusal: RefusalView) -> Dialog:
    if "maintainer" not in refusal.facts:
        raise Conflict("no_override", "An override lifts only a collar, a maximum value or a position limit.")
    side = refusal.facts["side"]
    fields = [
        whole_field("quantity", "Up to", int(refusal.facts["quantity"]), "lots"),
        whole_field("minutes", "Valid for", 10, "min", hint=f"{MAX_MINUTES} at most, from the approval."),
        Field("reason", "Reason", suggest=_TO_OVERRIDE),
    ]
    return CommandDialog(
        shell,
        GrantOverride,
        f"Let one {side} of {refusal.product} by {refusal.member} {refusal.trader} pass",
        fields,
        fixed={"member": refusal.member, "trader": refusal.trader, "product": refusal.product, "side": side},
        intro=[Span(f"Refused: {refusal.message}.", "warn")],
        verb="Override",
        dangerous=True,
    )


def reset_market(shell: Shell, catalogue: Catalogue, product: str) -> Dialog:
    fields = [catalogue.product(product), Field("reason", "Reason", suggest=["Matching engine restarted"])]
    intro = ["Deletes every member's quotes and non-persistent orders in the product."]
    return CommandDialog(
        shell, interventions.ResetMarket, "Reset a market", fields, intro=intro, verb="Reset", dangerous=True
    )


def deactivate(shell: Shell, catalogue: Catalogue) -> Dialog:
    fields = [
        catalogue.product(kind="future"),
        Field(
            "contract", "Contract", required=False, hint="As gateways name it, such as 202703. Blank is all."
        ),
        whole_field("open_interest", "Open interest", hint="As your position keeping has it. It must be 0."),
    ]
    kind = interventions.DeactivateContract
    return CommandDialog(
        shell, kind, "Deactivate a futures contract", fields, verb="Deactivate", dangerous=True
    )


def reactivate(shell: Shell, row: ContractView) -> Dialog:
    fixed = {"product": row.product, "contract": row.contract, "expected_version": row.version}
    title = f"Reactivate {row.product} {row.contract or ''}".strip()
    return CommandDialog(
        shell, interventions.ReactivateContract, title, fixed=fixed, verb="Reactivate", dangerous=True
    )
