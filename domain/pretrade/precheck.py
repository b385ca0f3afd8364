"""What the gate can work out about an order from its terms alone, once for all orders that share them."""

from decimal import Decimal
from functools import lru_cache
from math import inf

from msgspec import Struct

from domain.base import MAX_MONEY
from domain.pretrade.covering import Covering
from domain.pretrade.directory import Directory
from domain.pretrade.market import PriceBounds, PriceKey
from domain.pretrade.orders import Terms

MARGIN = 1e-9
"""Far above the rounding error of a float. An order this close to a limit is checked in decimals."""


class Precheck(Struct, gc=False):
    terms: Terms
    covering: Covering
    size_limit: int | None
    delay_ms: int
    bounds: PriceBounds | None
    """None if no limit needs a price."""


def precheck(directory: Directory, terms: Terms, covering: Covering) -> Precheck:
    """Refuses terms that may not trade at all."""
    delay_ms, bounds = directory.check_may_trade(terms), None
    if covering.closing:
        # A maximum of 0 sends every order to the exact check.
        bounds = PriceBounds(price_key(directory, terms), terms.sign, None, 0)
    elif covering.collar_percent is not None or covering.max_value is not None:
        key, multiplier = price_key(directory, terms), directory.product(terms.product).multiplier
        bounds = _bounds(key, terms.sign, covering.collar_percent, covering.max_value, multiplier)
    size_limit = directory.size_limit(terms.member, terms.trader, terms)
    return Precheck(terms, covering, size_limit, delay_ms, bounds)


def price_key(directory: Directory, terms: Terms) -> PriceKey:
    return directory.members[terms.member].clearer or terms.member, terms.product, terms.contract


@lru_cache(maxsize=65_536)
def _bounds(
    key: PriceKey, sign: int, percent: Decimal | None, value: Decimal | None, multiplier: str | None
) -> PriceBounds:
    """One copy serves many terms. Without a multiplier the maximum is 0, so no order is within it."""
    points = inf if value is None else float(value) / float(multiplier or inf)
    collar = None if percent is None else float(percent) / 100 - MARGIN
    return PriceBounds(key, sign, collar, min(points, MAX_MONEY) * (1 - MARGIN))
