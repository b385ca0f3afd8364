"""Options that several `fx` verbs have."""

from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from cli.shared.parsing import typed
from domain.fx.market import contract_name
from formats.fx import typed_price

_contract = typer.Option("--contract", parser=typed(contract_name), metavar="PAIR", help="Such as EUR/USD.")
_price = typer.Option(parser=typed(typed_price), metavar="PRICE")

Case = Annotated[str, typer.Argument(help="Such as MIP-1 or DMP-1.")]
AnyCase = Annotated[str | None, typer.Argument(help="Such as DMP-1. Without it, all cases.")]
Contract = Annotated[str, _contract]
AnyContract = Annotated[str | None, _contract]
Price = Annotated[Decimal, _price]
AnyPrice = Annotated[Decimal | None, _price]
Member = Annotated[str, typer.Option(metavar="ID", parser=str.upper, help="The participant.")]
Account = Annotated[str, typer.Option(help="The participant's account.")]
Quantity = Annotated[int, typer.Option(min=0, help="Contracts.")]
Position = Annotated[int, typer.Option(help="Contracts. Long, or bought, is positive.")]
PRICES_HELP = "Columns contract, day, settlement, reopening, and optionally spot_close and volume."
EFFORTS_HELP = "Columns kind, start, end, side, quantity, price."
PricesFile = Annotated[Path, typer.Option("--prices", help=PRICES_HELP)]
