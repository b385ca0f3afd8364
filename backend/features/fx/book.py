"""Reads contracts, prices and open positions, and books what close-outs do to them."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import Row, func, select, update

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.default import packed
from backend.features.fx.tables import fx_books, fx_contracts, fx_prices
from domain.calendar import add_business_days, business_day
from domain.errors import Conflict, NotFound
from domain.fx.book import Account
from domain.fx.market import DayPrices, Tier

TOPIC = "fx"

SETTLEMENT = func.coalesce(fx_prices.c.house_settlement, fx_prices.c.settlement)
REOPENING = func.coalesce(fx_prices.c.house_reopening, fx_prices.c.reopening)
PRICES = select(
    *fx_prices.c["contract", "day", "spot_close", "volume"],
    SETTLEMENT.label("settlement"),
    REOPENING.label("reopening"),
)

OPEN_BOOKS = select(fx_books).join(
    fx_contracts,
    (fx_contracts.c.contract == fx_books.c.contract) & (fx_contracts.c.book_day == fx_books.c.day),
)


class Listing(NamedTuple):
    contract: str
    version: int = 0
    book_day: date | None = None
    changed_on: date | None = None
    delisted_at: datetime | None = None
    delists_at: datetime | None = None
    final_price: Decimal | None = None


class BookRow(NamedTuple):
    """An account's position at a close, and what close-outs since have left of it."""

    member: str
    account: str
    tier: str
    position: int
    open: int


def listings(session: Session) -> dict[str, Listing]:
    rows = session.rows(select(fx_contracts).order_by(fx_contracts.c.contract))
    return {row.contract: Listing(*row) for row in rows}


def listing(session: Session, contract: str) -> Listing:
    if found := listings(session).get(contract):
        return found
    raise NotFound("contract_not_found", f"Contract {contract} was not found.", field="contract")


def save_listings(tx: Transaction, contracts: Iterable[Listing], version: int) -> None:
    tx.upsert(fx_contracts, [each._replace(version=version)._asdict() for each in contracts])
    tx.touch(TOPIC)


def expect_listed(contract: Listing) -> None:
    if contract.delisted_at:
        raise Conflict("delisted", f"{contract.contract} is delisted.", field="contract")


def prices_of(session: Session, contract: str) -> dict[date, DayPrices]:
    rows = session.rows(PRICES.where(fx_prices.c.contract == contract))
    return {row.day: DayPrices.model_construct(**row._mapping) for row in rows}


def last_settlement(session: Session, contract: str) -> Row[*tuple[Any, ...]] | None:
    priced = PRICES.where(fx_prices.c.contract == contract, SETTLEMENT.is_not(None))
    return session.row(priced.order_by(fx_prices.c.day.desc()).limit(1))


def reference_price(tx: Transaction, contract: Listing) -> Decimal:
    """The last settlement price, against which cash is settled. Warns if it or the positions are old."""
    last = last_settlement(tx, contract.contract)
    if last is None:
        raise Conflict("missing_price", f"There is no settlement price of {contract.contract}. Import one.")
    previous_close = add_business_days(business_day(tx.now), -1)
    for what, day in (("price is", last.day), ("positions are", contract.book_day)):
        if day and day < previous_close:
            tx.warn(f"The latest {contract.contract} {what} of {day}, not of the close of {previous_close}.")
    price: Decimal = last.settlement
    return price


def open_accounts(session: Session, contract: Listing, member: str | None = None) -> list[Account]:
    """The contract's accounts, including those that the caller may not see."""
    tiers = {tier.value: tier for tier in Tier}
    return [
        Account(row.member, row.account, tiers[row.tier], row.open)
        for row in _open_book(session, contract)
        if member in (None, row.member)
    ]


def position_of(session: Session, contract: Listing, member: str, account: str) -> int:
    return sum(each.position for each in open_accounts(session, contract, member) if each.account == account)


def store_book(tx: Transaction, contract: str, day: date | None, rows: Iterable[BookRow]) -> None:
    packed.store(tx, fx_books, sorted(rows), TOPIC, contract=contract, day=day)


def reduce_positions(tx: Transaction, contract: Listing, parts: Sequence[Account]) -> None:
    """Takes each part off its account's open position. An account that is not in the book is added."""
    rows = {row[:2]: row for row in _open_book(tx, contract)}
    for member, account, tier, part in parts:
        row = rows.get((member, account)) or BookRow(member, account, tier, 0, 0)
        rows[member, account] = BookRow(*row[:4], row.open - part)
    store_book(tx, contract.contract, contract.book_day, rows.values())
    tx.execute(
        update(fx_contracts).filter_by(contract=contract.contract).values(changed_on=business_day(tx.now))
    )


def _open_book(session: Session, contract: Listing) -> list[BookRow]:
    books = session.cached(TOPIC, _no_books_yet)
    if contract.contract not in books:
        stored = session.row(OPEN_BOOKS.where(fx_books.c.contract == contract.contract))
        books[contract.contract] = list(map(BookRow._make, packed.unpack(stored)))
    return books[contract.contract]


def _no_books_yet(session: Session) -> dict[str, list[BookRow]]:
    return {}
