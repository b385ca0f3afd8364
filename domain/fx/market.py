"""Contracts, positions and prices."""

import re
from decimal import ROUND_HALF_UP, Decimal, localcontext
from enum import StrEnum
from typing import Annotated

from pydantic import AfterValidator, Field

from domain.base import Identifier, Input, MemberId, Money, Whole
from domain.days import BusinessDay
from domain.money import CENT

CONTRACT_SIZE = 100_000
MAX_QUANTITY = 10**9
MAX_PRICE = 10**6
PRICE_PLACES = 10


def contract_name(text: str) -> str:
    """`EUR/USD`, however it is separated or cased."""
    pair = re.fullmatch(r"([A-Z]{3})[/ _.-]?([A-Z]{3})", text.strip().upper())
    if not pair or pair[1] == pair[2]:
        raise ValueError("must be a currency pair, such as EUR/USD")
    return f"{pair[1]}/{pair[2]}"


def _price(price: Decimal) -> Decimal:
    if not 0 < price < MAX_PRICE:
        raise ValueError(f"must be above 0 and below {MAX_PRICE:,}")
    if price != round(price, PRICE_PLACES):
        raise ValueError(f"must have at most {PRICE_PLACES} decimal places")
    return price


Contract = Annotated[str, AfterValidator(contract_name)]
Price = Annotated[Money, AfterValidator(_price)]
Quantity = Annotated[int, Field(ge=1, le=MAX_QUANTITY, strict=True)]
# Long is positive.
SignedQuantity = Annotated[int, Field(ge=-MAX_QUANTITY, le=MAX_QUANTITY)]


class Side(StrEnum):
    LONG = "long"
    SHORT = "short"

    @classmethod
    def of(cls, position: int) -> "Side":
        return cls.LONG if position > 0 else cls.SHORT

    @property
    def sign(self) -> int:
        return 1 if self is Side.LONG else -1


class Tier(StrEnum):
    """In the order in which attribution uses them up."""

    LIQUIDITY_PROVIDER = "liquidity_provider"
    OWN = "own"
    CLIENT = "client"
    PORTING = "porting"


class Position(Input):
    contract: Contract
    member: MemberId
    account: Identifier
    tier: Tier
    position: SignedQuantity


class DayPrices(Input):
    """One contract on one business day. What is not known yet is None."""

    contract: Contract
    day: BusinessDay
    settlement: Price | None = None
    reopening: Price | None = None
    spot_close: Price | None = None
    volume: Annotated[Whole, Field(le=MAX_QUANTITY)] | None = None


def quote_currency(contract: str) -> str:
    return contract[-3:]


def gain(position: int, bought_at: Decimal, sold_at: Decimal) -> Decimal:
    """What a position makes between two prices, in the quote currency. A loss is negative."""
    with localcontext(prec=50):
        return ((sold_at - bought_at) * position * CONTRACT_SIZE).quantize(CENT, ROUND_HALF_UP) + 0
