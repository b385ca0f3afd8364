"""Files of FX Rolling Spot positions, prices and closing efforts."""

import re
from datetime import date, datetime
from decimal import Decimal
from itertools import compress
from pathlib import Path

from domain.bulk import in_bulk
from domain.calendar import FRANKFURT, business_day
from domain.days import YEARS
from domain.errors import Invalid
from domain.fx.attribution import Holding
from domain.fx.eligibility import Effort, EffortKind
from domain.fx.market import DayPrices, Position, Tier, contract_name
from formats.records import records
from formats.tables import DATE, DECIMAL, ID, SIGNED_WHOLE, WHOLE, Column, date_time, keyword, open_table
from formats.tables.columns import Cell, Context


def _contract(cell: Cell, _: Context) -> str:
    return contract_name(str(cell))


_TYPED = Context(",", set)
_HOLDINGS = [Column("account", ID), Column("tier", keyword(Tier)), Column("position", SIGNED_WHOLE)]
_PRICES = [
    Column("contract", _contract),
    Column("day", DATE, aliases=["date"]),
    Column("settlement", DECIMAL, blank=True),
    Column("reopening", DECIMAL, blank=True),
    Column("spot_close", DECIMAL, optional=True),
    Column("volume", WHOLE, optional=True),
]
_EFFORTS = [
    Column("kind", keyword(EffortKind)),
    Column("start", date_time(FRANKFURT)),
    Column("end", date_time(FRANKFURT), optional=True),
    Column("side", keyword(["buy", "sell"], {"bid": "buy", "offer": "sell"}), optional=True),
    Column("quantity", WHOLE),
    Column("price", DECIMAL, optional=True),
]


@in_bulk()
def read_holdings(path: Path, contract: str | None = None) -> list[Holding]:
    """One contract's positions. If the file has a `contract` column with several, name the one to take."""
    columns = [*_HOLDINGS, Column("contract", ID, optional=True), Column("member", ID, optional=True)]
    with open_table(path, columns) as table:
        accounts, tiers, positions, contracts, members = table.columns.values()
        # In a server's positions file, every member may have an account P1.
        by_member = {"contract", "member"} <= table.present
        if len(set(accounts)) < len(accounts):
            table.unique("contract", *(["member"] if by_member else []), "account", additive=True)
    if by_member:
        accounts = [f"{member or ''}/{account}" for member, account in zip(members, accounts, strict=True)]
    named = set(contracts)
    if contract and named - {None}:
        wanted = {name for name in named if name and _letters(name) == _letters(contract)}
        if not wanted:
            raise Invalid("unknown_contract", f"{path}: has no position in {contract}", field="contract")
        named = wanted
    if len(named) > 1:
        listed = ", ".join(sorted(name or "(blank)" for name in named))
        raise Invalid("several_contracts", f"{path}: holds {listed}; choose one with --contract")
    holdings = map(Holding._make, zip(accounts, tiers, positions, strict=True))
    return list(compress(holdings, map(named.__contains__, contracts)))


@in_bulk()
def read_positions(path: Path) -> list[Position]:
    with open_table(path, [Column("contract", _contract), Column("member", ID), *_HOLDINGS]) as table:
        rows = table.unique("contract", "member", "account", additive=True)
        return [each for _, each in records(table, Position, rows)]


def read_prices(path: Path) -> list[DayPrices]:
    with open_table(path, _PRICES) as table:
        return [each for _, each in records(table, DayPrices, table.unique("contract", "day"))]


def read_efforts(path: Path) -> list[Effort]:
    with open_table(path, _EFFORTS) as table:
        return [each for _, each in records(table, Effort, table.rows)]


def _letters(contract: str) -> str:
    return "".join(filter(str.isalnum, contract.upper()))


def typed_price(text: str) -> Decimal:
    """A price is typed without thousands separators, so a point or a comma is its decimal mark."""
    if not re.fullmatch(r"[0-9]{1,6}([.,][0-9]{1,10})?", text.strip()):
        raise ValueError("write a price, such as 1.08500")
    return Decimal(text.replace(",", "."))


def typed_day(text: str) -> date:
    day: date = DATE(text.strip(), _TYPED)
    if day.year not in YEARS:
        raise ValueError(f"must be in the years {YEARS[0]} to {YEARS[-1]}")
    return day


def typed_moment(text: str, now: datetime) -> datetime:
    """Frankfurt time. A time alone is on the present business day."""
    if re.fullmatch(r"[0-9]{1,2}:[0-9]{2}", text.strip()):
        text = f"{business_day(now)} {text}"
    moment: datetime = date_time(FRANKFURT)(text.strip(), _TYPED)
    return moment


def typed_decimal(text: str) -> Decimal:
    """Like a price, but it may be negative or 0."""
    if not re.fullmatch(r"-?[0-9]{1,12}([.,][0-9]{1,10})?", text.strip()):
        raise ValueError("write a number without thousands separators, such as 2.5")
    return Decimal(text.replace(",", "."))
