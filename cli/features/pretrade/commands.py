"""Verbs that change limits, stop traders and act on markets."""

from pathlib import Path
from typing import Annotated

import typer

from api_client import Refused
from cli.features.pretrade.options import Account, Product, Trader
from cli.shared.options import MemberArgument, ReasonOption
from cli.shared.output import Format, FormatOption
from cli.shared.remote import KeyOption, PreviewOption, ProfileOption, SecondUserOption, UrlOption, submit
from cli.shared.sending import sends
from domain.commands import Command
from domain.pretrade import commands, interventions

app = typer.Typer()

Subgroup = Annotated[str | None, typer.Option(help="For this subgroup of the member's alone.")]
OneTrader = Annotated[str | None, typer.Option(help="For this trader of the member's alone.")]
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


@app.command("import")
def import_limits(
    file: Path,
    second_user: SecondUserOption = None,
    preview: PreviewOption = False,
    key: KeyOption = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Set the limits in a CSV or xlsx file, all or none. Limits that it does not name stay."""
    from formats.pretrade import read_limits

    limits = read_limits(file)
    try:
        submit(profile, url, limits.command, format, preview=preview, key=key, second_user=second_user)
    except Refused as refused:
        raise limits.located(refused.problem) or refused from None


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
