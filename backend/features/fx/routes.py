"""Reads of the FX book and its cases. Contracts and prices are public, and positions are not."""

from collections.abc import Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Query
from sqlalchemy import Row, Select, func, select

from backend.core.session import Session
from backend.features.default.store import require_house
from backend.features.fx import book, queries
from backend.features.fx.tables import fx_contracts, fx_draws, fx_positions, fx_prices, fx_terminations
from backend.http.authentication import Operator
from domain.base import Identifier, Items
from domain.errors import NotFound
from domain.fx.market import Contract, gain, quote_currency
from domain.fx.swap import Transfer, TransferSettlement, settle_transfer
from domain.fx.views import (
    CaseQuery,
    Cases,
    ContractView,
    Draw,
    DrawRow,
    Page,
    PageQuery,
    PositionQuery,
    PositionView,
    PriceView,
    Projection,
    Termination,
)

router = APIRouter(prefix="/v1/fx", tags=["fx"])


@router.get("/contracts")
def contracts(context: Operator) -> Items[ContractView]:
    items = []
    with context.reading() as session:
        for each in book.listings(session).values():
            last = book.last_settlement(session, each.contract)
            price = {"price_day": last and last.day, "settlement": last and last.settlement}
            items.append(ContractView.model_validate(each._asdict() | price))
    return Items(items=items)


@router.get("/prices")
def prices(context: Operator, contract: Contract) -> Items[PriceView]:
    """Newest first."""
    query = book.PRICES.add_columns(*fx_prices.c["house_settlement", "house_reopening"])
    with context.reading() as session:
        book.listing(session, contract)
        rows = session.rows(query.where(fx_prices.c.contract == contract).order_by(fx_prices.c.day.desc()))
    return Items(items=[_price_view(row._asdict()) for row in rows])


@router.get("/positions")
def positions(context: Operator, query: Annotated[PositionQuery, Query()]) -> Page[PositionView]:
    """Positions in the caller's view, each with its swap adjustment."""
    held = fx_positions.c
    priced = (fx_prices.c.contract == held.contract) & (fx_prices.c.day == held.day)
    found = (
        select(fx_positions, book.SETTLEMENT.label("settlement"), book.REOPENING.label("reopening"))
        .join(fx_contracts, fx_contracts.c.contract == held.contract)
        .outerjoin(fx_prices, priced)
        .where(held.day == (query.day or fx_contracts.c.book_day))
        .order_by(held.contract, held.member, held.account)
    )
    with context.reading() as session:
        if query.contract:
            found = found.where(held.contract == book.listing(session, query.contract).contract)
        rows, total = _page(session, found.where(session.in_view(held.member)), query)
    return Page(items=[_position_view(row) for row in rows], total=total)


@router.get("/transfer")
def transfer(context: Operator, query: Annotated[Transfer, Query()]) -> TransferSettlement:
    """What two CMs owe each other for a trade that moved between them a day or two late."""
    with context.reading() as session:
        return settle_transfer(query, book.prices_of(session, book.listing(session, query.contract).contract))


@router.get("/cases")
def cases(context: Operator) -> Cases:
    """Of another participant's MIP, only what has been announced."""
    with context.reading() as session:
        return queries.cases(session)


@router.get("/projections")
def projections(context: Operator, query: Annotated[CaseQuery, Query()]) -> Page[Projection]:
    """What each account in the caller's view would lose if the trading DMPs ended now."""
    with context.reading() as session:
        return queries.projections(session, query)


@router.get("/terminations")
def terminations(context: Operator, query: Annotated[CaseQuery, Query()]) -> Page[Termination]:
    """What accounts in the caller's view have lost, newest first."""
    ended = fx_terminations.c
    found = select(fx_terminations).order_by(ended.at.desc(), *fx_terminations.primary_key)
    if query.case:
        found = found.where(ended.case_id == query.case.upper())
    with context.reading() as session:
        rows, total = _page(session, found.where(session.in_view(ended.member)), query)
    items = [
        Termination(case=row.case_id, currency=quote_currency(row.contract), **row._mapping) for row in rows
    ]
    return Page(items=items, total=total)


@router.get("/draw")
def draw(context: Operator, case: Identifier, contract: Contract) -> Draw:
    """For the house: the seed and the positions that an attribution was drawn from."""
    with context.reading() as session:
        require_house(session, "read the positions of a draw")
        row = session.row(select(fx_draws).filter_by(case_id=case.upper(), contract=contract))
    if row is None:
        raise NotFound("draw_not_found", f"{case} has had no draw in {contract}.", field="case")
    pool = [
        DrawRow(account=account, tier=tier, position=position) for account, tier, position in sorted(row.pool)
    ]
    return Draw(case=row.case_id, items=pool, **row._mapping)


def _page(session: Session, found: Select[*tuple[Any, ...]], page: PageQuery) -> tuple[Sequence[Any], int]:
    total = session.scalar(select(func.count()).select_from(found.order_by(None).subquery()))
    return session.rows(found.offset(page.offset).limit(page.limit)), total


def _price_view(row: dict[str, Any]) -> PriceView:
    return PriceView(
        **row, set_by_house=[name for name in ("settlement", "reopening") if row[f"house_{name}"]]
    )


def _position_view(row: Row[*tuple[Any, ...]]) -> PositionView:
    swap = gain(row.position, row.reopening, row.settlement) if row.settlement and row.reopening else None
    return PositionView(**row._mapping, swap_adjustment=swap, currency=quote_currency(row.contract))
