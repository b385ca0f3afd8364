from datetime import date, timedelta
from decimal import Decimal

import pytest

from domain.default.late_payment import Payment, interest, penalty
from tests.domain.default.funds import M

DUE = date(2026, 12, 18)


def after(days):
    return DUE + timedelta(days=days)


@pytest.mark.parametrize(
    ("millions", "rate", "cost"),
    [
        (4, None, 7_500),
        (40, None, 30_000),
        (100, "0.01", 75_000),
        (400, None, 75_000),
        (400, "0.01", 120_000),
    ],
)
def test_three_calendar_days_late(millions, rate, cost):
    assert penalty(millions * M, DUE, after(3), rate and Decimal(rate)) == cost


def test_each_day_costs_by_what_was_outstanding_that_day():
    paid = [Payment(day=after(5), amount=20 * M), Payment(day=after(3), amount=20 * M)]
    assert penalty(40 * M, DUE, after(30), None, paid) == 3 * 10_000 + 2 * 5_000
    assert penalty(40 * M, DUE, DUE, None) == penalty(40 * M, DUE, after(-1), None) == 0


def test_interest_is_by_a_year_of_360_days_and_is_paid_by_whoever_owes():
    assert [interest(Decimal(claim), DUE, after(10), Decimal(3)) for claim in (12_000, -12_000)] == [10, -10]
    early = [Payment(day=after(-1), amount=Decimal(6_000))]
    assert interest(Decimal(12_000), DUE, after(10), Decimal(3), early) == 5
