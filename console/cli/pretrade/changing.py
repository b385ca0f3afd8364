"""Verbs that change limits, stop traders and act on markets."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from api_client import Refused
from console.cli.output import Format, FormatOption
from console.cli.pretrade.arguments import Account, Member, Product, Trader
from console.cli.remote import KeyOption, PreviewOption, ProfileOption, UrlOption, submit
from domain.commands import Command
from domain.pretrade import commands, interventions

app = typer.Typer()

Subgroup = Annotated[str | None, typer.Option(help="For this subgroup of the member's alone.")]
OneTrader = Annotated[str | None, typer.Option(help="For this trader of the member's alone.")]
Most = Annotated[int | None, typer.Option(help="A maximum. Left out, there is none.")]
Reason = Annotated[str, typer.Option(help="Why. It goes into the event log.")]
Behalf = Annotated[str | None, typer.Option(help="For the house: the member or its CM.")]
Contract = Annotated[str | None, typer.Option(help="One contract, as the gateway names it. Else all.")]


def _send(
    command: Command,
    *,
    preview: PreviewOption = False,
    key: KeyOption = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    submit(profile, url, command, format, preview=preview, key=key)


def sends(build: Callable[..., Command]) -> None:
    """Make a verb of a function that builds a command, adding the options of `_send` to its own."""
    _, *shared = inspect.signature(_send).parameters.values()

    @wraps(build)
    def verb(**given: Any) -> None:
        sending = {option.name: given.pop(option.name) for option in shared}
        _send(build(**given), **sending)

    verb.__signature__ = inspect.Signature([*inspect.signature(build).parameters.values(), *shared])  # type: ignore[attr-defined]
    app.command()(verb)


@sends
def set_interval(
    member: Member,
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


@sends
def set_book(
    member: Member,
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


@sends
def delete_interval(
    member: Member, product: Product, account: Account, subgroup: Subgroup = None, trader: OneTrader = None
) -> Command:
    """Delete an interval limit."""
    return commands.DeleteIntervalLimit(**locals())


@sends
def delete_book(
    member: Member, product: Product, account: Account, subgroup: Subgroup = None, trader: OneTrader = None
) -> Command:
    """Delete a book limit."""
    return commands.DeleteBookLimit(**locals())


@app.command("import")
def import_limits(
    file: Path,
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
        submit(profile, url, limits.command, format, preview=preview, key=key)
    except Refused as refused:
        if "problems" not in refused.problem:
            raise
        raise limits.located(refused.problem["problems"]) from None


@sends
def stop_trader(member: Member, trader: Trader, reason: Reason, on_behalf_of: Behalf = None) -> Command:
    """Stop one trader, and delete its working orders for good."""
    return interventions.StopTrader(**locals())


@sends
def release_trader(member: Member, trader: Trader, reason: Reason, on_behalf_of: Behalf = None) -> Command:
    """Lift your organisation's stop of a trader."""
    return interventions.ReleaseTrader(**locals())


@sends
def reset_market(product: Product, reason: Reason) -> Command:
    """For the house: delete a product's quotes and non-persistent orders."""
    return interventions.ResetMarket(**locals())


@sends
def deactivate(
    product: Product,
    open_interest: Annotated[int, typer.Option(help="As your position keeping has it. It must be 0.")],
    contract: Contract = None,
) -> Command:
    """For the house: take a futures contract out of trading."""
    return interventions.DeactivateContract(**locals())


@sends
def reactivate(product: Product, contract: Contract = None) -> Command:
    """For the house: let a futures contract trade again from the next business day."""
    return interventions.ReactivateContract(**locals())
