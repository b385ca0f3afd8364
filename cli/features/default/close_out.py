from decimal import Decimal
from pathlib import Path
from typing import Annotated

from cli.features.default import claims
from cli.shared.output import Format, FormatOption, say
from cli.shared.times import AnyDay, Day
from domain.base import HOUSE
from domain.closeout.claim import difference_claim
from domain.default.late_payment import interest
from domain.errors import Invalid
from domain.money import money
from formats.closeout import read_close_out


def close_out(
    trades: Annotated[Path, claims.TRADES],
    contracts: Annotated[Path, claims.CONTRACTS],
    prices: Annotated[Path, claims.PRICES],
    notified: Day,
    other: claims.Other = None,
    paid: AnyDay = None,
    rate: claims.Rate = None,
    notice: claims.NoticeFile = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Work out the difference claim on an insolvent member's trades, from files and with no server."""
    if (paid is None) != (rate is None):
        raise Invalid("bad_option", "Interest needs both --paid and --rate.")
    claim = difference_claim(*read_close_out(trades, contracts, prices), notified, other or Decimal(0))
    late = interest(claim.claim, claim.due, paid or claim.due, rate or Decimal(0))
    claims.print_claim(claim, "the member", HOUSE, notice, format, interest=late)
    if paid and format != Format.JSON:
        say(f"Paid on {paid}, it bears interest of {money(late, 'EUR')}.")
