"""Reads of the FX book and its cases. Contracts and prices are public, and positions are not."""

from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Query
from sqlalchemy import Select, select

from backend.core.session import Session
from backend.features.default import packed
from backend.features.default.checks import require_house
from backend.features.fx import book, queries
from backend.features.fx.book import BookRow
from backend.features.fx.cases import is_large
from backend.features.fx.tables import fx_attributions, fx_books, fx_close_outs, fx_prices
from backend.http.authentication import Operator
from domain.base import Identifier, Items
from domain.errors import NotFound
from domain.fx.book import Account
from domain.fx.market import Contract, DayPrices, gain, quote_currency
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
    found = select(fx_books).filter_by(day=query.day) if query.day else book.OPEN_BOOKS
    with context.reading() as session:
        if query.contract:
            found = found.where(fx_books.c.contract == book.listing(session, query.contract).contract)
        page, total = _page(session, found.order_by(fx_books.c.contract), query)
        prices = {name: book.prices_of(session, name) for name in {stored.contract for stored, _ in page}}
    items = [
        _position_view(stored.contract, stored.day, BookRow(*item), prices[stored.contract].get(stored.day))
        for stored, item in page
    ]
    return Page(items=items, total=total)


@router.get("/transfer")
def transfer(context: Operator, query: Annotated[Transfer, Query()]) -> TransferSettlement:
    """What two CMs owe each other for a trade that moved between them a day or two late."""
    with context.reading() as session:
        return settle_transfer(query, book.prices_of(session, book.listing(session, query.contract).contract))


@router.get("/cases")
def cases(context: Operator) -> Cases:
    """Of another participant's MIP, only what has been announced."""
    with context.reading() as session:
        _in_worker_if_large(session)
        return queries.cases(session)


@router.get("/projections")
def projections(context: Operator, query: Annotated[CaseQuery, Query()]) -> Page[Projection]:
    """What each account in the caller's view would lose if the trading DMPs ended now."""
    with context.reading() as session:
        _in_worker_if_large(session)
        return queries.projections(session, query)


@router.get("/terminations")
def terminations(context: Operator, query: Annotated[CaseQuery, Query()]) -> Page[Termination]:
    """What accounts in the caller's view have lost, newest first."""
    found = select(fx_close_outs).order_by(fx_close_outs.c.at.desc(), *fx_close_outs.primary_key)
    if query.case:
        found = found.filter_by(case_id=query.case.upper())
    with context.reading() as session:
        page, total = _page(session, found, query)
    items = [
        Termination(
            case=stored.case_id,
            currency=quote_currency(stored.contract),
            **stored._mapping,
            **dict(zip((*Account._fields, "cash"), item, strict=True)),
        )
        for stored, item in page
    ]
    return Page(items=items, total=total)


@router.get("/draw")
def draw(context: Operator, case: Identifier, contract: Contract) -> Draw:
    """For the house: the seed and the positions that an attribution was drawn from."""
    with context.reading() as session:
        require_house(session, "read the positions of a draw")
        found = select(fx_attributions).filter_by(case_id=case.upper(), contract=contract)
        row = next(iter(packed.rows_for_request(session, found)), None)
    if row is None:
        raise NotFound("draw_not_found", f"{case} has had no draw in {contract}.", field="case")
    pool = [
        DrawRow(account=name, tier=tier, position=size) for name, tier, size in sorted(packed.unpack(row))
    ]
    return Draw(case=row.case_id, items=pool, **row._mapping)


def _page(session: Session, found: Select[*tuple[Any, ...]], page: PageQuery) -> tuple[list[Any], int]:
    """The items of members in the caller's view, each with the row that it is packed in."""
    in_view = session.members()
    items = [
        (row, item)
        for row in packed.rows_for_request(session, found)
        for item in packed.unpack(row)
        if item[0] in in_view
    ]
    return items[page.offset :][: page.limit], len(items)


def _in_worker_if_large(session: Session) -> None:
    if is_large(session):
        session.resources.continue_in_worker("reports")


def _price_view(row: dict[str, Any]) -> PriceView:
    return PriceView(
        **row, set_by_house=[name for name in ("settlement", "reopening") if row[f"house_{name}"]]
    )


def _position_view(contract: str, day: date, row: BookRow, prices: DayPrices | None) -> PositionView:
    swap = None
    if prices and prices.settlement and prices.reopening:
        swap = gain(row.position, prices.reopening, prices.settlement)
    return PositionView(
        contract=contract, day=day, **row._asdict(), swap_adjustment=swap, currency=quote_currency(contract)
    )
