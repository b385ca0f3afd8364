"""What paying late costs: a penalty on a missed payment, and interest on a difference claim."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import Field

from domain.base import Model, Money, Total
from domain.default.shares import total_of
from domain.money import rounded

PENALTY_PERCENT = Fraction("0.025")
LEAST_PENALTY, MOST_PENALTY = 2_500, 25_000
DAYS_IN_YEAR = 360

PenaltyPercent = Annotated[Money, Field(gt=0, le=100)]
InterestPercent = Annotated[Money, Field(ge=-100, le=100)]


class Payment(Model):
    day: date
    amount: Total


def daily_penalty(outstanding: Decimal, house_percent: Decimal | None) -> Decimal:
    share = Fraction(outstanding) * PENALTY_PERCENT / 100
    if share > MOST_PENALTY:
        return rounded(
            Fraction(outstanding) * Fraction(house_percent) / 100 if house_percent else Fraction(MOST_PENALTY)
        )
    return rounded(max(share, Fraction(LEAST_PENALTY)))


def penalty(
    amount: Decimal, due: date, until: date, house_percent: Decimal | None, payments: Sequence[Payment] = ()
) -> Decimal:
    late = _days_late(amount, due, until, payments)
    return total_of(days * daily_penalty(unpaid, house_percent) for days, unpaid in late)


def interest(
    amount: Decimal, due: date, until: date, percent: Decimal, payments: Sequence[Payment] = ()
) -> Decimal:
    """It has the sign of `amount`, since whoever owes that pays it."""
    euro_days = sum(
        (days * Fraction(unpaid) for days, unpaid in _days_late(abs(amount), due, until, payments)),
        Fraction(),
    )
    return rounded(euro_days * Fraction(percent) / 100 / DAYS_IN_YEAR * (-1 if amount < 0 else 1))


def _days_late(
    amount: Decimal, due: date, until: date, payments: Sequence[Payment]
) -> Iterator[tuple[int, Decimal]]:
    """For how many calendar days how much was overdue. The day of a payment still counts."""
    since = due
    for day, paid in [
        *sorted((each.day, each.amount) for each in payments if each.day < until),
        (until, amount),
    ]:
        if day > since and amount > 0:
            yield (day - since).days, amount
        since, amount = max(since, day), amount - paid
