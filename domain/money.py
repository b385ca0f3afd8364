"""Rounds amounts, and formats amounts and counts for display."""

from decimal import Decimal
from fractions import Fraction

CENT = Decimal("0.01")


def rounded(exact: Fraction, places: int = 2) -> Decimal:
    """Half away from zero, however many digits it has."""
    units = int(abs(exact) * 10**places + Fraction(1, 2))
    return Decimal(f"{-units if exact < 0 else units}e-{places}")


def money(amount: Decimal | int, currency: str = "") -> str:
    """`52,140,000 EUR`, with cents only where there are some."""
    whole = amount == int(amount)
    return f"{Decimal(amount):,.{0 if whole else 2}f} {currency}".rstrip()


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 order`, `1,200 orders`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
