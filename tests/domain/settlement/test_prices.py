from datetime import date, timedelta
from decimal import Decimal

import pytest

from domain.calendar import frankfurt_time
from domain.settlement.prices import Contract, Tick, last_tick, settle

DAY = date(2026, 7, 1)


def contract(name, kind="index", days=20):
    return Contract(contract=name, product="P", price_class=kind, expiry=DAY + timedelta(days=days))


@pytest.mark.parametrize(
    ("listed", "time"),
    [
        (contract("C"), (17, 30)),
        (contract("C", "rdx"), (16, 30)),
        (contract("C", "fx"), (17, 30)),
        (contract("C", "fx", 0), (15, 0)),
    ],
)
def test_the_last_price_at_or_before_the_reference_time_counts(listed, time):
    due = frankfurt_time(DAY, *time)
    ticks = [Tick(due + timedelta(seconds=late), price) for price, late in enumerate([0, 0, 1, -1])]
    assert last_tick(listed, DAY, ticks).price == 1


def test_yesterdays_price_never_counts():
    assert last_tick(contract("C"), DAY, [Tick(frankfurt_time(DAY) - timedelta(seconds=1), 5)]) is None


def flexible(days, near=5000, house=None, more=()):
    listed = [
        contract("F", "flexible", days),
        contract("N"),
        contract("L", days=110),
        contract("OLD", days=-1),
        *more,
    ]
    at = frankfurt_time(DAY, 12)
    ticks = {("P", "N"): near and Tick(at, Decimal(near)), ("P", "L"): Tick(at, Decimal(5045))}
    found = settle(
        listed, DAY, ticks, {("P", name): Decimal(price) for name, price in (house or {}).items()}
    )[0]
    return found.price, found.source


def test_a_flexible_future_is_interpolated_by_calendar_days():
    assert [flexible(days)[0] for days in (5, 20, 50, 110)] == [5000, 5000, 5015, 5045]
    assert flexible(21, near=5044) == (Decimal("5044.0111"), "interpolated")


def test_the_houses_price_prevails_and_is_interpolated_from():
    assert flexible(50, house={"F": 7}) == (7, "house")
    assert flexible(50, house={"N": 4955}) == (4985, "interpolated")


def test_nothing_is_guessed():
    assert flexible(111) == flexible(50, near=None) == flexible(50, more=[contract("TWIN")]) == (None, "none")
