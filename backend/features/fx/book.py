"""Reads contracts, prices and open positions, and books what close-outs do to them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import Row, bindparam, func, insert, select, update

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.fx.tables import fx_contracts, fx_draws, fx_positions, fx_prices, fx_terminations
from domain.calendar import add_business_days, business_day
from domain.errors import Conflict, NotFound
from domain.events import EventDraft, Severity
from domain.fx.book import Account, CloseOut
from domain.fx.market import DayPrices, Side, Tier, gain, quote_currency
from domain.money import counted, money

TOPIC = "fx"

SETTLEMENT = func.coalesce(fx_prices.c.house_settlement, fx_prices.c.settlement)
REOPENING = func.coalesce(fx_prices.c.house_reopening, fx_prices.c.reopening)
PRICES = select(
    *fx_prices.c["contract", "day", "spot_close", "volume"],
    SETTLEMENT.label("settlement"),
    REOPENING.label("reopening"),
)


class Listing(NamedTuple):
    contract: str
    version: int = 0
    book_day: date | None = None
    changed_on: date | None = None
    delisted_at: datetime | None = None


def listings(session: Session) -> dict[str, Listing]:
    rows = session.rows(select(fx_contracts).order_by(fx_contracts.c.contract))
    return {row.contract: Listing(*row) for row in rows}


def listing(session: Session, contract: str) -> Listing:
    if found := listings(session).get(contract):
        return found
    raise NotFound("contract_not_found", f"Contract {contract} was not found.", field="contract")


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
    query = select(*fx_positions.c["member", "account", "tier", "open"]).filter_by(contract=contract.contract)
    query = query.filter_by(day=contract.book_day, **({"member": member} if member else {}))
    tiers = {tier.value: tier for tier in Tier}
    return [Account(owner, account, tiers[tier], size) for owner, account, tier, size in session.rows(query)]


def position_of(session: Session, contract: Listing, member: str, account: str) -> int:
    return sum(each.position for each in open_accounts(session, contract, member) if each.account == account)


def open_account(tx: Transaction, contract: Listing, account: Account) -> None:
    """Puts an account into the book with no position, unless it is there."""
    if all(each.account != account.account for each in open_accounts(tx, contract, account.member)):
        row = account._asdict() | {"contract": contract.contract, "day": contract.book_day}
        tx.execute(insert(fx_positions), [row | {"position": 0, "open": 0}])


def reduce_positions(tx: Transaction, contract: Listing, parts: Sequence[Account]) -> None:
    """Takes each part off its account's open position."""
    held = fx_positions.c
    reduction = (
        update(fx_positions)
        .where(held.contract == contract.contract, held.day == contract.book_day)
        .where(held.member == bindparam("owner"), held.account == bindparam("name"))
        .values(open=held.open - bindparam("part"))
    )
    tx.execute(
        reduction, [{"owner": each.member, "name": each.account, "part": each.position} for each in parts]
    )
    tx.execute(
        update(fx_contracts).filter_by(contract=contract.contract).values(changed_on=business_day(tx.now))
    )
    tx.touch(TOPIC)


def terminate(
    tx: Transaction,
    case: str,
    contract: Listing,
    parts: Sequence[Account],
    *,
    price: Decimal,
    marked_at: Decimal,
) -> None:
    """Terminates these parts of positions against cash, with an event for each member."""
    if abs(price - marked_at) * 10 > marked_at:
        tx.warn(
            f"{price:f} is over 10 % away from {contract.contract}'s last settlement price, {marked_at:f}."
        )
    cash = cache(lambda position: gain(position, marked_at, price))
    by_member = defaultdict(list)
    for part in parts:
        by_member[part.member].append(part.position)
    for member, positions in sorted(by_member.items()):
        tx.emit(
            _termination_event(
                member, case, contract.contract, price, positions, sum(map(cash, positions), Decimal(0))
            )
        )
    # A preview holds the write lock too, and there may be 100,000 parts.
    if not tx.is_preview:
        reduce_positions(tx, contract, parts)
        termination = insert(fx_terminations).values(
            case_id=case, contract=contract.contract, price=price, at=tx.now
        )
        tx.execute(termination, [each._asdict() | {"cash": cash(each.position)} for each in parts])


def record_draw(tx: Transaction, case: str, contract: str, close_out: CloseOut, seed: int) -> None:
    draw = {"side": close_out.side, "quantity": close_out.quantity, "seed": seed, "pool": close_out.pool}
    if not tx.is_preview:
        tx.execute(insert(fx_draws), [{"case_id": case, "contract": contract, **draw}])
    if close_out.unattributed:
        left = counted(close_out.unattributed, "contract")
        tx.warn(f"{left} of {contract} find no opposite position and stay open.")


def _termination_event(
    member: str, case: str, contract: str, price: Decimal, positions: list[int], cash: Decimal
) -> EventDraft:
    sizes = {
        Side.LONG: sum(each for each in positions if each > 0),
        Side.SHORT: -sum(each for each in positions if each < 0),
    }
    ended = " and ".join(f"{size:,} {side}" for side, size in sizes.items() if size)
    currency = quote_currency(contract)
    settled = f"; {'receives' if cash > 0 else 'pays'} {money(abs(cash), currency)}" if cash else ""
    amounts = {"price": f"{price:f}", "cash": f"{cash:f}", "currency": currency}
    by_side = {side.value: size for side, size in sizes.items()}
    return EventDraft(
        type="fx_terminated",
        text=f"{case}: {ended} {contract} terminated at {price:f}{settled}",
        severity=Severity.WARNING,
        alert=True,
        member=member,
        detail={"case": case, "contract": contract, **amounts, **by_side},
    )
