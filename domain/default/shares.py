"""Splitting whole cents so that none is made or lost."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TypeVar

from domain.money import CENT

# Cents by group or by holder.
Cents = dict[str, int]
Key = TypeVar("Key", bound=str | tuple[str, str])
Number = TypeVar("Number", int, Decimal)


def to_cents(amount: Decimal) -> int:
    return int(amount * 100)


def from_cents(cents: int) -> Decimal:
    return CENT * cents


def apportion(amount: int, weights: Mapping[Key, int]) -> dict[Key, int]:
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


def added(parts: Iterable[Mapping[str, Number]]) -> dict[str, Number]:
    """The sums by name."""
    sums: dict[str, Number] = {}
    for part in parts:
        for name, amount in part.items():
            sums[name] = sums[name] + amount if name in sums else amount
    return sums


def as_amounts(cents: Cents) -> dict[str, Decimal]:
    return {name: from_cents(each) for name, each in cents.items()}


def total_of(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, from_cents(0))
