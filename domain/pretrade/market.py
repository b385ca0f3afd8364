"""The reference prices that the gate checks orders against."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from domain.base import HOUSE

PriceKey = tuple[str, str, str]
"""The organisation whose feed posts a price, the product and the contract."""


class Reference(NamedTuple):
    price: Decimal
    age_ms: int
    stale: str
    """Why it is stale. Empty if it is not."""


class Market(dict[PriceKey, float]):
    """As a mapping, it gives a price as a float. That is NaN without a fresh one, so comparisons fail."""

    def __init__(self, references: Iterable[tuple[PriceKey, Reference]] = ()) -> None:
        self._references = dict(references)

    def reference(self, key: PriceKey) -> Reference | None:
        """A contract's price goes before its product's, and then the house's before the CM's."""
        clearer, product, contract = key
        wanted = ((source, product, each) for each in (contract, "") for source in (HOUSE, clearer))
        return next(filter(None, map(self._references.get, wanted)), None)

    def __missing__(self, key: PriceKey) -> float:
        found = self.reference(key)
        self[key] = price = float("nan" if found is None or found.stale else found.price)
        return price
