"""What the server shows of the FX book and its cases, always within the caller's view."""

from datetime import date, datetime
from typing import Annotated, Generic

from pydantic import Field

from domain.base import Identifier, Input, Items, Model, Money, T, Total, Whole
from domain.days import BusinessDay
from domain.fx.dmp import DmpStage, Offer
from domain.fx.market import Contract, Side, Tier
from domain.fx.mip_views import MipView

MAX_PAGE = 10_000


class PageQuery(Input):
    offset: Whole = 0
    limit: Annotated[int, Field(ge=1, le=MAX_PAGE)] = MAX_PAGE


class PositionQuery(PageQuery):
    """Without `day`, each contract's latest close."""

    contract: Contract | None = None
    day: BusinessDay | None = None


class CaseQuery(PageQuery):
    case: Identifier | None = None


class Page(Items[T], Generic[T]):
    total: int


class ContractView(Model):
    contract: str
    version: int
    # The close that the positions are from.
    book_day: date | None
    price_day: date | None
    settlement: Money | None
    delisted_at: datetime | None
    # A delisting of which the house has given notice.
    delists_at: datetime | None = None
    final_price: Money | None = None


class PriceView(Model):
    contract: str
    day: date
    settlement: Money | None
    reopening: Money | None
    spot_close: Money | None
    volume: int | None
    set_by_house: list[str]


class PositionView(Model):
    """`position` is that of the day's close, and `open` what close-outs since have left of it."""

    contract: str
    day: date
    member: str
    account: str
    tier: Tier
    position: int
    open: int
    # Received, or paid if negative, on the next business day. None until both prices are known.
    swap_adjustment: Total | None
    currency: str


class Termination(Model):
    """A part of a position that was ended. The account receives `cash`, or pays it if it is negative."""

    case: str
    contract: str
    member: str
    account: str
    tier: Tier
    position: int
    price: Money
    cash: Total
    currency: str
    at: datetime


class Projection(Model):
    """What an account would lose if nobody traded any more."""

    case: str
    contract: str
    member: str
    account: str
    tier: Tier
    position: int


class DmpView(Model):
    id: str
    version: int
    stage: DmpStage
    defaulter: str
    notice: str
    opened_at: datetime
    ends_at: datetime
    ended_at: datetime | None
    # The defaulter's net positions by contract: at the opening, and now.
    positions: dict[str, int]
    open: dict[str, int]
    # What each member would lose if nobody traded any more, by contract.
    projected: dict[str, dict[str, int]]
    offers: list[Offer]
    seed: int | None


class Cases(Model):
    mips: list[MipView]
    dmps: list[DmpView]


class DrawRow(Model):
    account: str
    tier: Tier
    position: int


class Draw(Model):
    """All that an attribution was worked out from, so that it can be repeated."""

    case: str
    contract: str
    side: Side
    quantity: int
    seed: int
    items: list[DrawRow]
