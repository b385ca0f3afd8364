from pathlib import Path
from typing import Annotated

import typer

from cli.shared.output import Format, FormatOption, print_items
from cli.shared.times import Day
from domain.settlement.prices import last_tick, settle
from formats.settlement import read_contracts, read_ticks


def settlement(
    contracts: Annotated[Path, typer.Option(help="Columns contract, product, class, expiry, house_price.")],
    ticks: Annotated[Path, typer.Option(help="Columns contract, at, price.")],
    day: Day,
    format: FormatOption = Format.TABLE,
) -> None:
    """Work out a day's settlement prices, from files and with no server."""
    listed, house = read_contracts(contracts)
    fed = read_ticks(ticks, listed)
    last = {each.key: last_tick(each, day, fed.get(each.key, ())) for each in listed}
    print_items(settle(listed, day, last, house), ["contract", "price", "source", "note"], format)
