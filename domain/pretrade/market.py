"""The reference prices that the gate checks orders against."""

from collections.abc import Iterable
from decimal import Decimal
from math import inf, nan
from typing import NamedTuple

from msgspec import Struct

from domain.base import HOUSE

PriceKey = tuple[str, str, str]
"""The organisation whose feed posts a price, the product and the contract."""


class Reference(NamedTuple):
    price: Decimal
    age_ms: int
    stale: str
    """Why it is stale. Empty if it is not."""


class PriceBounds(Struct, eq=False, gc=False):
    """One side's collar and maximum value as floats, each less a margin for rounding."""

    key: PriceKey
    sign: int
    collar: float | None
    """As a share of the reference price."""
    max_points: float
    """Quantity times price must be below this."""


Band = tuple[float, float, float]
"""The lowest price, the reference price and the highest. NaN without a fresh price, so comparisons fail."""


class Market:
    def __init__(self, references: Iterable[tuple[PriceKey, Reference]] = ()) -> None:
        self._references = dict(references)
        self.bands: dict[PriceBounds, Band] = {}
        """What `band` has worked out so far."""

    def reference(self, key: PriceKey) -> Reference | None:
        """A contract's price goes before its product's, and then the house's before the CM's."""
        (clearer, product, contract), get = key, self._references.get
        own = contract and (get((HOUSE, product, contract)) or get(key))
        return own or get((HOUSE, product, "")) or get((clearer, product, ""))

    def band(self, bounds: PriceBounds) -> Band:
        found = self.reference(bounds.key)
        price = nan if found is None or found.stale else float(found.price)
        edge = (
            bounds.sign * inf if bounds.collar is None else price + bounds.sign * abs(price) * bounds.collar
        )
        band = self.bands[bounds] = (-inf, price, edge) if bounds.sign > 0 else (edge, price, inf)
        return band
