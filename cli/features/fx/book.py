"""The `fx` verbs for a server's contracts, prices and positions."""

from pathlib import Path
from typing import Annotated

import typer

from api_client.fx import FxApi
from cli.features.fx import options
from cli.shared import times
from cli.shared.options import ReasonOption
from cli.shared.output import Format, FormatOption, print_items, say
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from domain.fx.commands import DelistFxContract, ImportFxPositions, ImportFxPrices, SetFxPrice
from domain.fx.views import ContractView, PositionView, PriceView, Termination
from formats.fx import read_positions, read_prices

app = typer.Typer()


@app.command()
def contracts(
    format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None
) -> None:
    """List the contracts."""
    items = call(profile, url, lambda client: FxApi(client).contracts())
    print_items(items, list(ContractView.model_fields), format)


@app.command()
def prices(
    contract: options.Contract,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """List a contract's prices and volumes."""
    items = call(profile, url, lambda client: FxApi(client).prices(contract))
    print_items(items, list(PriceView.model_fields), format)


@app.command()
def positions(
    contract: options.AnyContract = None,
    day: times.AnyDay = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """List positions with their swap adjustments, at the latest close or that of a day."""
    items = call(profile, url, lambda client: FxApi(client).positions(contract, day))
    print_items(items, list(PositionView.model_fields), format)


@app.command()
def terminations(
    case: options.AnyCase = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """List terminated positions with their cash."""
    items = call(profile, url, lambda client: FxApi(client).terminations(case))
    print_items(items, list(Termination.model_fields), format)


@app.command()
def draw(
    case: options.Case,
    contract: options.Contract,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """The positions that a case's attribution was drawn from. As CSV, they feed `fx attribute`."""
    found = call(profile, url, lambda client: FxApi(client).draw(case, contract))
    print_items(found.items, ["account", "tier", "position"], format, **found.model_dump(exclude={"items"}))
    say(f"Repeat it with: fx attribute --side {found.side} --quantity {found.quantity} --seed {found.seed}")


@app.command()
@sends
def import_positions(
    file: Annotated[Path, typer.Argument(help="Columns contract, member, account, tier, position.")],
    day: times.Day,
) -> ImportFxPositions:
    """Store the positions of a day's close."""
    return ImportFxPositions(day=day, positions=read_positions(file))


@app.command()
@sends
def import_prices(file: Annotated[Path, typer.Argument(help=options.PRICES_HELP)]) -> ImportFxPrices:
    """Store prices and volumes."""
    return ImportFxPrices(prices=read_prices(file))


@app.command()
@sends
def set_price(
    contract: options.Contract,
    day: times.Day,
    reason: ReasonOption,
    settlement: options.AnyPrice = None,
    reopening: options.AnyPrice = None,
) -> SetFxPrice:
    """Set the house's own settlement or reopening price."""
    return SetFxPrice(contract=contract, day=day, settlement=settlement, reopening=reopening, reason=reason)


@app.command()
@sends
def delist(
    contract: options.Contract,
    price: options.Price,
    reason: ReasonOption,
    effective_at: times.AnyMoment = None,
) -> DelistFxContract:
    """Delist a contract, and terminate all its positions in cash: now, or at a time that is announced."""
    return DelistFxContract(contract=contract, price=price, reason=reason, effective_at=effective_at)
