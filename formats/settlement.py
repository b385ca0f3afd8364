"""The contracts and ticks files from which settlement prices are worked out."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from domain.bulk import in_bulk
from domain.calendar import FRANKFURT
from domain.settlement.commands import HousePrice
from domain.settlement.prices import CLASSES, Contract, Key, Tick
from formats.records import records
from formats.tables import DATE, ID, SIGNED_DECIMAL, Column, date_time, keyword, open_table

_NAMES = [Column("contract", ID), Column("product", ID)]
_LISTING = [*_NAMES, Column("class", keyword(CLASSES)), Column("expiry", DATE, optional=True)]
_CONTRACTS = [*_LISTING, Column("house_price", SIGNED_DECIMAL, optional=True)]
_TICKS = [Column("contract", ID), Column("at", date_time(FRANKFURT)), Column("price", SIGNED_DECIMAL)]
_HOUSE_PRICES = [*_NAMES, Column("price", SIGNED_DECIMAL, aliases=["house_price"], blank=True)]


def read_listing(path: Path) -> list[Contract]:
    """For a server, on which two products may each have a contract of the same name."""
    with open_table(path, _LISTING, holds="contracts") as table:
        return [each for _, each in records(table, Contract, table.unique("product", "contract"))]


def read_contracts(path: Path) -> tuple[list[Contract], dict[Key, Decimal]]:
    """With the house's prices. A tick names only its contract, so no name may be used twice."""
    with open_table(path, _CONTRACTS, holds="contracts") as table:
        read = records(table, Contract, table.unique("contract"))
    house = {each.key: row["house_price"] for row, each in read if row["house_price"] is not None}
    return [each for _, each in read], house


@in_bulk()
def read_ticks(path: Path, contracts: Sequence[Contract]) -> dict[Key, list[Tick]]:
    keys = {each.contract: each.key for each in contracts}
    ticks = defaultdict(list)
    with open_table(path, _TICKS, holds="ticks") as table:
        for number, name, at, price in zip(table.numbers, *table.columns.values(), strict=True):
            if name in keys:
                ticks[keys[name]].append(Tick(at, price))
            else:
                table.refuse(number, "contract", f"{name} is not in the contracts file")
    return ticks


def read_house_prices(path: Path) -> list[HousePrice]:
    """A blank price takes the house's own price back."""
    with open_table(path, _HOUSE_PRICES, holds="prices") as table:
        return [each for _, each in records(table, HousePrice, table.unique("product", "contract"))]
