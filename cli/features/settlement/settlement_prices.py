from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from api_client.settlement import SettlementApi
from cli.shared.options import ReasonOption
from cli.shared.output import Format, FormatOption, print_items
from cli.shared.parsing import typed
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from cli.shared.times import AnyDay, Day
from domain.settlement.commands import HousePrice, SetSettlementContracts, SetSettlementPrices
from formats.fx import typed_decimal
from formats.settlement import read_house_prices, read_listing

app = typer.Typer(help="Daily settlement prices on a server.", no_args_is_help=True)


@app.command("list")
def list_prices(
    day: AnyDay = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """List today's settlement prices, or those of another day."""
    items = call(profile, url, lambda client: SettlementApi(client).prices(day))
    print_items(items, ["product", "contract", "price", "source", "note"], format)


@app.command()
@sends
def contracts(
    file: Annotated[Path, typer.Argument(help="Columns contract, product, class, expiry.")],
) -> SetSettlementContracts:
    """Replace the list of contracts that get a settlement price."""
    return SetSettlementContracts(contracts=read_listing(file))


@app.command("set")
@sends
def set_price(
    product: str,
    contract: str,
    day: Day,
    reason: ReasonOption,
    price: Annotated[
        Decimal | None,
        typer.Option(
            parser=typed(typed_decimal), metavar="NUMBER", help="Without it, the house's is taken back."
        ),
    ] = None,
) -> SetSettlementPrices:
    """Set the house's own price of a contract."""
    return SetSettlementPrices(
        day=day, prices=[HousePrice(product=product, contract=contract, price=price)], reason=reason
    )


@app.command("import")
@sends
def import_prices(
    file: Annotated[Path, typer.Argument(help="Columns product, contract, price.")],
    day: Day,
    reason: ReasonOption,
) -> SetSettlementPrices:
    """Set many of the house's own prices, such as those of flexible options."""
    return SetSettlementPrices(day=day, prices=read_house_prices(file), reason=reason)
