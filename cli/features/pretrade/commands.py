"""Verbs that change limits, stop traders and act on markets."""

from typing import Annotated

import typer

from cli.features.pretrade.options import Account, Product, Side, Trader
from cli.shared.options import MemberArgument, ReasonOption
from cli.shared.sending import sends
from domain.commands import Command
from domain.pretrade import commands, interventions
from domain.pretrade.overrides import GrantOverride

app = typer.Typer()

Subgroup = Annotated[str | None, typer.Option(help="For this subgroup of the member's alone.")]
OneTrader = Annotated[str | None, typer.Option(help="For this trader of the member's alone.")]
OneAccount = Annotated[str | None, typer.Option(help="A, P or M. Left out, all accounts together.")]
Most = Annotated[int | None, typer.Option(help="A maximum. Left out, there is none.")]
Behalf = Annotated[str | None, typer.Option(help="For the house: the member or its CM.")]
Contract = Annotated[str | None, typer.Option(help="One contract, as the gateway names it. Else all.")]


@app.command()
@sends
def set_interval(
    member: MemberArgument,
    product: Product,
    account: Account,
    seconds: Annotated[int, typer.Option(help="The window's length.")],
    violation_threshold: Annotated[int, typer.Option(help="The violation that blocks, from 1 to 9.")],
    max_transactions: Most = None,
    max_lots: Most = None,
    subgroup: Subgroup = None,
    trader: OneTrader = None,
) -> Command:
    """Create or replace an interval limit. Its counts start again, and its block is lifted."""
    return commands.SetIntervalLimit(**locals())


@app.command()
@sends
def set_book(
    member: MemberArgument,
    product: Product,
    account: Account,
    volume: Most = None,
    delta_long: Most = None,
    delta_short: Most = None,
    vega_long: Most = None,
    vega_short: Most = None,
    subgroup: Subgroup = None,
    trader: OneTrader = None,
) -> Command:
    """Create or replace a book limit."""
    return commands.SetBookLimit(**locals())


@app.command()
@sends
def delete_interval(
    member: MemberArgument,
    product: Product,
    account: Account,
    subgroup: Subgroup = None,
    trader: OneTrader = None,
) -> Command:
    """Delete an interval limit."""
    return commands.DeleteIntervalLimit(**locals())


@app.command()
@sends
def delete_book(
    member: MemberArgument,
    product: Product,
    account: Account,
    subgroup: Subgroup = None,
    trader: OneTrader = None,
) -> Command:
    """Delete a book limit."""
    return commands.DeleteBookLimit(**locals())


@app.command()
@sends
def set_order(
    member: MemberArgument,
    product: Product,
    account: OneAccount = None,
    collar_percent: Annotated[str | None, typer.Option(help="How far through the reference price.")] = None,
    max_value: Annotated[str | None, typer.Option(help="Of one order, in the product's currency.")] = None,
    max_long: Most = None,
    max_short: Most = None,
    subgroup: Subgroup = None,
    trader: OneTrader = None,
) -> Command:
    """Create or replace an order limit: a price collar, a maximum value, or position limits."""
    return commands.SetOrderLimit(**locals())


@app.command()
@sends
def delete_order(
    member: MemberArgument,
    product: Product,
    account: OneAccount = None,
    subgroup: Subgroup = None,
    trader: OneTrader = None,
) -> Command:
    """Delete an order limit."""
    return commands.DeleteOrderLimit(**locals())


@app.command()
@sends
def override(
    member: MemberArgument,
    trader: Trader,
    product: Product,
    side: Side,
    quantity: int,
    reason: ReasonOption,
    minutes: Annotated[int, typer.Option(help="Until it lapses, 60 at most.")] = 10,
) -> Command:
    """Let one order past your organisation's order limits. It always takes a second user."""
    return GrantOverride(**locals())


@app.command()
@sends
def stop_trader(
    member: MemberArgument, trader: Trader, reason: ReasonOption, on_behalf_of: Behalf = None
) -> Command:
    """Stop one trader, and delete its working orders for good."""
    return interventions.StopTrader(**locals())


@app.command()
@sends
def release_trader(
    member: MemberArgument, trader: Trader, reason: ReasonOption, on_behalf_of: Behalf = None
) -> Command:
    """Lift your organisation's stop of a trader."""
    return interventions.ReleaseTrader(**locals())


@app.command()
@sends
def reset_market(product: Product, reason: ReasonOption) -> Command:
    """For the house: delete a product's quotes and non-persistent orders."""
    return interventions.ResetMarket(**locals())


@app.command()
@sends
def deactivate(
    product: Product,
    open_interest: Annotated[int, typer.Option(help="As your position keeping has it. It must be 0.")],
    contract: Contract = None,
) -> Command:
    """For the house: take a futures contract out of trading."""
    return interventions.DeactivateContract(**locals())


@app.command()
@sends
def reactivate(product: Product, contract: Contract = None) -> Command:
    """For the house: let a futures contract trade again from the next business day."""
    return interventions.ReactivateContract(**locals())
