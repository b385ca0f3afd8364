"""The `fx` verbs that work on files, with no server."""

import secrets
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from api_client.fx import FxApi
from cli.features.fx import options
from cli.shared import times
from cli.shared.output import Format, FormatOption, print_items, say
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.tables import print_rows
from domain.bulk import in_bulk
from domain.errors import Invalid
from domain.fx import attribution
from domain.fx.eligibility import Evidence, check_eligibility
from domain.fx.market import DayPrices, Side
from domain.fx.swap import Transfer, settle_transfer, swap_adjustment
from domain.money import counted
from formats.fx import read_efforts, read_holdings, read_prices

app = typer.Typer()

PositionsFile = Annotated[Path, typer.Option("--positions", help="Columns account, tier, position.")]
_SWAP_COLUMNS = ["day", "booked_on", "position", "settlement", "reopening", "amount", "currency"]


@app.command()
def attribute(
    positions: PositionsFile,
    side: Annotated[Side, typer.Option(case_sensitive=False, help="The side being closed out.")],
    quantity: options.Quantity,
    seed: Annotated[
        int | None, typer.Option(help="For the draw. Without it, one is chosen and printed.")
    ] = None,
    contract: options.AnyContract = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Find whose opposite positions are terminated to close out a quantity. Needs no server."""
    if seed is None:
        seed = secrets.randbits(32)
        say(f"The seed is {seed}.")
    with in_bulk():
        lost, unattributed = attribution.attribute(read_holdings(positions, contract), side, quantity, seed)
        print_rows(["account", "terminated"], lost.items(), format, unattributed=unattributed, seed=seed)
    if unattributed and format != Format.JSON:
        say(f"Unattributed: {counted(unattributed, 'contract')}, for want of opposite positions.")


@app.command()
def swap(
    positions: PositionsFile,
    prices: options.PricesFile,
    contract: options.Contract,
    day: times.Day,
    format: FormatOption = Format.TABLE,
) -> None:
    """Each account's swap adjustment for a day's close. A negative amount is paid. Needs no server."""
    known = _prices_of(prices, contract).get(day)
    items = [
        {"account": each.account, **dict(swap_adjustment(contract, day, each.position, known))}
        for each in read_holdings(positions, contract)
    ]
    print_items(items, ["account", *_SWAP_COLUMNS], format)


@app.command()
def transfer(
    contract: options.Contract,
    position: options.Position,
    trade_day: times.Day,
    transfer_day: times.Day,
    prices: Annotated[
        Path | None, typer.Option(help="A prices file. Without it, the server's prices.")
    ] = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """What two CMs owe each other for a trade that moved between them a day or two late."""
    moved = Transfer(contract=contract, position=position, trade_day=trade_day, transfer_day=transfer_day)
    if prices:
        owed = settle_transfer(moved, _prices_of(prices, contract))
    else:
        owed = call(profile, url, lambda client: FxApi(client).transfer(moved))
    print_items(
        owed.days, _SWAP_COLUMNS, format, payer=owed.payer, amount=owed.amount, currency=owed.currency
    )
    if format != Format.JSON:
        say(owed.describe())


@app.command()
def eligibility(
    prices: options.PricesFile,
    efforts: Annotated[Path, typer.Option(help=options.EFFORTS_HELP)],
    contract: options.Contract,
    position: options.Position,
    at: times.Moment,
    quantity: Annotated[
        int | None, typer.Option(min=1, help="To close out. No condition depends on it.")
    ] = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Check each condition for an MIP that is requested at a given time. Needs no server."""
    if not 0 < (quantity or abs(position)) <= abs(position):
        raise Invalid("above_position", "--quantity must be from 1 up to the size of --position.")
    evidence = Evidence(contract, position, read_efforts(efforts), _prices_of(prices, contract))
    conditions = check_eligibility(evidence, at)
    print_items(conditions, ["name", "met", "finding"], format, eligible=all(each.met for each in conditions))


def _prices_of(path: Path, contract: str) -> dict[date, DayPrices]:
    if prices := {each.day: each for each in read_prices(path) if each.contract == contract}:
        return prices
    raise Invalid("unknown_contract", f"{path}: has no price of {contract}")
