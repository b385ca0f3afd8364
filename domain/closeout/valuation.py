"""The price at which a contract is closed out. Nothing is rounded, so prices are fractions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import isqrt
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from domain.base import Identifier, Input, Money

VALUATIONS = 3
SHARE_OF_MARGIN = Fraction(1, 4)
LEAST_FACTOR, MOST_FACTOR = Fraction(3, 2), Fraction(6)
# A square root that is not rational is cut off at this many decimals.
_ROOT_SCALE = 10**40

Source = Literal["trade", "settlement", "valuation"]
NotNegative = Annotated[Money, Field(ge=0)]


class Terms(Input):
    """`additional_margin` is a price distance, and `average_volume` is per day, over three months."""

    contract: Identifier
    size: Annotated[Money, Field(gt=0)] | None = None
    mistrade_range: NotNegative | None = None
    additional_margin: NotNegative | None = None
    average_volume: NotNegative | None = None


class Quote(Input):
    """A market trade of that day, the previous settlement price, or a clearing member's valuation."""

    contract: Identifier
    source: Source
    price: Money


class Valuation(NamedTuple):
    source: Source
    reference: Fraction
    # None where market trades give the price, which then has no spread.
    factor: Fraction | None = None
    spread: Fraction = Fraction()


class NoValuation(ValueError):
    """Says why a contract cannot be valued."""


def by_contract(quotes: Iterable[Quote]) -> dict[str, list[Quote]]:
    found = defaultdict(list)
    for each in quotes:
        found[each.contract].append(each)
    return found


def value(terms: Terms, quotes: Sequence[Quote], position: int) -> Valuation:
    if terms.size is None:
        raise NoValuation("it has no size")
    prices: dict[Source, list[Fraction]] = defaultdict(list)
    for each in quotes:
        prices[each.source].append(Fraction(each.price))
    if prices["trade"]:
        return Valuation("trade", _mean(prices["trade"]))
    if len(set(prices["settlement"])) > 1:
        raise NoValuation("it has several settlement prices")
    source: Source = "settlement" if prices["settlement"] else "valuation"
    if source == "valuation" and len(prices[source]) != VALUATIONS:
        count = len(prices[source])
        raise NoValuation(
            f"it has no trade, no settlement price, and {count} of exactly {VALUATIONS} valuations"
        )
    if terms.mistrade_range is not None:
        distance = Fraction(terms.mistrade_range)
    elif terms.additional_margin is not None:
        distance = Fraction(terms.additional_margin) * SHARE_OF_MARGIN
    else:
        raise NoValuation("its spread needs a mistrade range or an additional margin")
    factor = liquidity_factor(position, terms.average_volume)
    return Valuation(source, _mean(prices[source]), factor, distance * factor)


def liquidity_factor(position: int, volume: Decimal | None) -> Fraction:
    if not volume:
        return MOST_FACTOR
    ratio = abs(position) / Fraction(volume)
    root = Fraction(
        isqrt(ratio.numerator * ratio.denominator * _ROOT_SCALE**2), ratio.denominator * _ROOT_SCALE
    )
    return min(max(root, LEAST_FACTOR), MOST_FACTOR)


def _mean(prices: Sequence[Fraction]) -> Fraction:
    return sum(prices, Fraction()) / len(prices)
