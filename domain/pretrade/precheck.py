"""What the gate can work out about an order from its terms alone, once for all orders that share them."""

from functools import lru_cache
from math import inf

from msgspec import Struct

from domain.base import MAX_MONEY
from domain.pretrade.covering import Covering
from domain.pretrade.directory import Directory
from domain.pretrade.market import PriceKey
from domain.pretrade.orders import Terms

MARGIN = 1e-9
"""Far above the rounding error of a float. An order this close to a limit is checked in decimals."""


class Precheck(Struct, gc=False):
    terms: Terms
    covering: Covering
    size_limit: int | None
    delay_ms: int
    price_key: PriceKey
    collar: float | None
    """The narrowest collar as a share of the reference price, less the margin."""
    max_points: float | None
    """Quantity times price is certainly within every maximum value below this. None if no price is needed."""


def precheck(directory: Directory, terms: Terms, covering: Covering) -> Precheck:
    """Refuses terms that may not trade at all."""
    delay_ms = directory.check_may_trade(terms)
    collars = [each.collar_percent for each in covering.order_limits if each.collar_percent is not None]
    values = [each.max_value for each in covering.order_limits if each.max_value is not None]
    max_points = None
    if collars or values:
        # Without a multiplier the maximum is 0, which sends every order to the exact check.
        multiplier = float(directory.product(terms.product).multiplier or inf)
        max_points = min(float(min(values)) / multiplier if values else inf, MAX_MONEY) * (1 - MARGIN)
    if covering.closing:
        max_points = 0
    return Precheck(
        terms,
        covering,
        directory.size_limit(terms.member, terms.trader, terms),
        delay_ms,
        price_key(directory, terms),
        float(min(collars)) / 100 - MARGIN if collars else None,
        max_points,
    )


def price_key(directory: Directory, terms: Terms) -> PriceKey:
    return _one_copy(directory.members[terms.member].clearer or terms.member, terms.product, terms.contract)


@lru_cache(maxsize=65_536)
def _one_copy(*key: str) -> PriceKey:
    """A dictionary finds the same object faster than an equal one."""
    clearer, product, contract = key
    return clearer, product, contract
