"""The files from which a difference claim is worked out, and its notice as a page to print."""

from decimal import Decimal
from pathlib import Path

from domain.closeout.claim import Claim, Trade, party_name, valuations, who_owes
from domain.closeout.valuation import Quote, Terms
from domain.money import money
from formats.records import records
from formats.reports.page import Page
from formats.tables import (
    DECIMAL,
    ID,
    SIGNED_DECIMAL,
    SIGNED_WHOLE,
    Column,
    keyword,
    open_table,
)

_CONTRACT, _PRICE = Column("contract", ID), Column("price", SIGNED_DECIMAL)
_TRADES = [_CONTRACT, Column("quantity", SIGNED_WHOLE), _PRICE, Column("client", ID, optional=True)]
_TERMS = [
    _CONTRACT,
    Column("size", DECIMAL, blank=True),
    Column("mistrade_range", DECIMAL, optional=True),
    Column("additional_margin", DECIMAL, optional=True),
    Column("average_volume", DECIMAL, optional=True),
]
_QUOTES = [_CONTRACT, Column("source", keyword(["trade", "settlement", "valuation"])), _PRICE]

WORKINGS = [
    "contract",
    "quantity",
    "size",
    "agreed",
    "source",
    "reference",
    "factor",
    "spread",
    "price",
    "owed",
]
METHOD = (
    "Each trade owes quantity × size × (agreed − price), and a purchase is positive. The price is "
    "the reference price, less the spread for a purchase and plus the spread for a sale. The spread includes "
    "the liquidity factor."
)


def read_trades(path: Path) -> list[Trade]:
    with open_table(path, _TRADES, holds="trades") as table:
        return [each for _, each in records(table, Trade, table.rows)]


def read_terms(path: Path) -> list[Terms]:
    with open_table(path, _TERMS, holds="contracts") as table:
        read = records(table, Terms, table.unique("contract"))
        for row, each in read:
            # Every other cell may be blank, so a stray line of text would pass as a contract.
            if each.model_dump(exclude_none=True).keys() == {"contract"}:
                table.refuse(row, "size", f"is blank, and the row says nothing else about {each.contract}")
    return [each for _, each in read]


def read_quotes(path: Path, contracts: list[Terms] | None = None) -> list[Quote]:
    """With `contracts`, the price of any other contract is refused."""
    known = {each.contract for each in contracts or ()}
    with open_table(path, _QUOTES, holds="prices") as table:
        read = records(table, Quote, table.rows)
        for row, each in read:
            if contracts is not None and each.contract not in known:
                table.refuse(row, "contract", f"{each.contract} is not in the contracts file")
    return [each for _, each in read]


def read_close_out(
    trades: Path, contracts: Path, prices: Path
) -> tuple[list[Trade], list[Terms], list[Quote]]:
    """Each trade in a contract that cannot be valued is a bad row."""
    terms = read_terms(contracts)
    quotes = read_quotes(prices, terms)
    with open_table(trades, _TRADES, holds="trades") as table:
        read = records(table, Trade, table.rows)
        _, obstacles = valuations([each for _, each in read], terms, quotes)
        for row, each in read:
            if each.contract in obstacles:
                table.refuse(row, "contract", obstacles[each.contract])
    return [each for _, each in read], terms, quotes


def notice_facts(claim: Claim, member: str, creditor: str) -> dict[str, str]:
    return {
        "Claim": who_owes(claim.claim, member, creditor),
        "From the trades": money(claim.claim - claim.other, "EUR"),
        "Other payments": money(claim.other, "EUR"),
        "Notified": str(claim.notified),
        "Due": str(claim.due),
    }


def notice_page(claim: Claim, member: str, creditor: str) -> str:
    page = Page(f"Notice of the difference claim between {member} and {party_name(creditor)}")
    page.paragraph("The unperformed trades below have lapsed, and this one claim replaces them.")
    page.facts(notice_facts(claim, member, creditor))
    page.heading("Workings")
    page.paragraph(METHOD, "note")
    rows = [[_cell(getattr(each, name)) for name in WORKINGS] for each in claim.items]
    page.table([name.capitalize() for name in WORKINGS], rows)
    return page.finish("A late payment bears money-market interest for each calendar day.")


def _cell(value: object) -> str:
    return "" if value is None else f"{value:,f}" if isinstance(value, Decimal) else str(value)
