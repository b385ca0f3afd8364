"""Splitting whole cents so that none is made or lost."""

from collections.abc import Mapping
from decimal import Decimal

# Cents by group or by holder.
Cents = dict[str, int]


def to_cents(amount: Decimal) -> int:
    return int(amount * 100)


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def apportion(amount: int, weights: Mapping[str, int]) -> Cents:
    """Pro rata by largest remainder. A tie goes to the first name, so input order never matters."""
    total = sum(weights.values())
    if amount == total:
        return dict(weights)
    if not amount:
        return dict.fromkeys(weights, 0)
    shares = {}
    remainders = []
    for name, weight in weights.items():
        shares[name], remainder = divmod(amount * weight, total)
        remainders.append((-remainder, name))
    for _, name in sorted(remainders)[: amount - sum(shares.values())]:
        shares[name] += 1
    return shares
