"""Verbs that change flexible trades on a server."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cli.shared.sending import sends
from domain.commands import Command
from domain.flex import commands
from domain.flex.products import Settlement, Style
from domain.flex.series import PutCall, Series

app = typer.Typer()

PartId = Annotated[str, typer.Argument(metavar="PART", help="Such as NOVLO-1-B1.")]
Trader = Annotated[str, typer.Option(help="The trader whose TES limit applies.")]
Account = Annotated[str, typer.Option(help="Such as A1 or P1.")]
LastDay = Annotated[str, typer.Option(metavar="DAY", help="The last trading day, such as 2027-03-10.")]
SettlementOption = Annotated[Settlement, typer.Option()]
StyleOption = Annotated[Style | None, typer.Option(help="For an option.")]
PutCallOption = Annotated[PutCall | None, typer.Option(help="For an option.")]
Strike = Annotated[str | None, typer.Option(metavar="PRICE", help="For an option.")]


def _series(*values: Any) -> Series:
    return Series.model_validate(dict(zip(Series.model_fields, values, strict=True)))


@app.command()
@sends
def set_products(file: Annotated[Path, typer.Argument(help="A products file, as for `run`.")]) -> Command:
    """Add products, or replace their terms."""
    from formats.flex import read_products

    return commands.SetFlexProducts(products=read_products(file))


@app.command()
@sends
def enter(
    buyer: str,
    seller: str,
    product: str,
    quantity: int,
    trader: Trader,
    account: Account,
    last_day: LastDay,
    settlement: SettlementOption,
    style: StyleOption = None,
    put_call: PutCallOption = None,
    strike: Strike = None,
    price: Annotated[str | None, typer.Option("--price", metavar="PRICE", help="The agreed price.")] = None,
) -> Command:
    """Enter a trade as its buyer."""
    series = _series(product, last_day, settlement, style, put_call, strike)
    parties = {"member": buyer, "trader": trader, "account": account, "seller": seller}
    return commands.EnterFlexTrade.model_validate(
        {**parties, "series": series, "quantity": quantity, "price": price}
    )


@app.command()
@sends
def confirm(part: PartId, trader: Trader, account: Account) -> Command:
    """Confirm a trade as its seller."""
    return commands.ConfirmFlexTrade(part=part, trader=trader, account=account)


@app.command()
@sends
def delete(part: PartId) -> Command:
    """Delete a trade that is not confirmed yet."""
    return commands.DeleteFlexTrade(part=part)


@app.command()
@sends
def split(part: PartId, quantity: int) -> Command:
    """Move some contracts to a new part."""
    return commands.SplitFlexPart(part=part, quantity=quantity)


@app.command()
@sends
def exercise(
    part: PartId,
    quantity: Annotated[int | None, typer.Option(help="Without it, all.")] = None,
    price: Annotated[
        str | None, typer.Option("--price", metavar="PRICE", help="The underlying's price.")
    ] = None,
) -> Command:
    """Exercise a bought option. Cash settlement needs --price."""
    return commands.ExerciseFlexPart.model_validate({"part": part, "quantity": quantity, "price": price})


@app.command()
@sends
def close(part: PartId, against: str) -> Command:
    """Close a buy and a sell of the same series and size against each other."""
    return commands.CloseFlexParts(part=part, against=against)


@app.command()
@sends
def give_up(
    part: PartId,
    to: Annotated[str | None, typer.Argument(help="Without it, the give-up is withdrawn.")] = None,
) -> Command:
    """Offer a part to another member."""
    return commands.GiveUpFlexPart(part=part, to=to)


@app.command()
@sends
def take_up(part: PartId, account: Account) -> Command:
    """Take up a part that was given up to you."""
    return commands.TakeUpFlexPart(part=part, account=account)


@app.command()
@sends
def list_series(
    product: str,
    last_day: LastDay,
    settlement: SettlementOption,
    style: StyleOption = None,
    put_call: PutCallOption = None,
    strike: Strike = None,
) -> Command:
    """Say, as the house, that a standard series is now listed."""
    return commands.ListStandardSeries(series=_series(product, last_day, settlement, style, put_call, strike))


@app.command()
@sends
def move(part: PartId) -> Command:
    """Agree to move a part into the identical standard series."""
    return commands.MoveFlexPart(part=part)
