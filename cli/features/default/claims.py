"""What the verbs on difference claims share: their options, and how a claim is printed."""

from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.shared.documents import deliver
from cli.shared.output import Format, print_items, say
from cli.shared.parsing import typed
from console.dialogs.numbers import parse_number
from domain.closeout.claim import Claim, who_owes
from formats.closeout import WORKINGS, notice_page
from formats.fx import typed_decimal

TRADES = typer.Option(help="Columns contract, quantity (a purchase is positive), price.")
CONTRACTS = typer.Option(help="Columns contract, size, mistrade_range, additional_margin, average_volume.")
PRICES = typer.Option(help="Columns contract, source (trade, settlement, valuation), price.")

Other = Annotated[
    Decimal | None,
    typer.Option(
        parser=typed(partial(parse_number, signed=True)),
        metavar="AMOUNT",
        help="Other payments that the member owes. Negative if it is owed them.",
    ),
]
NoticeFile = Annotated[Path | None, typer.Option("--notice", help="Also write the notice to this HTML file.")]


def percent(help: str) -> Any:
    return typer.Option(parser=typed(typed_decimal), metavar="PERCENT", help=help)


Rate = Annotated[Decimal | None, percent("The money-market rate for a year, on a late payment.")]


def print_claim(
    claim: Claim, member: str, creditor: str, notice: Path | None, format: Format, **more: Any
) -> None:
    if notice:
        deliver(notice_page(claim, member, creditor).encode(), notice)
    print_items(claim.items, WORKINGS, format, **claim.model_dump(exclude={"items"}), **more)
    if format != Format.JSON:
        say(f"Due on {claim.due}: {who_owes(claim.claim, member, creditor)}.")
