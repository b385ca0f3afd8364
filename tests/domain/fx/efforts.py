"""An illiquid contract whose spot close is always 1, and a long who tries hard to sell it."""

from datetime import date

from domain.calendar import add_business_days, frankfurt_time
from domain.fx.eligibility import Effort
from domain.fx.market import DayPrices

MONDAY = date(2026, 12, 21)


def day(offset):
    return add_business_days(MONDAY, offset)


def at(offset, hour, minute=0):
    return frankfurt_time(day(offset), hour, minute)


def prices(contract="AUD/USD", volume=10, last=9):
    known = {"settlement": "1", "reopening": "1.0001", "spot_close": "1", "volume": volume}
    return {day(n): DayPrices(contract=contract, day=day(n), **known) for n in range(-31, last + 1)}


def order(offset, start=9, end=17, quantity=200, price="0.9", side="sell"):
    return Effort(
        kind="order", start=at(offset, start), end=at(offset, end), side=side, quantity=quantity, price=price
    )


def quote(offset, quantity=200):
    return Effort(kind="quote_request", start=at(offset, 9), quantity=quantity)


def trade(offset, quantity):
    return Effort(kind="trade", start=at(offset, 12), quantity=quantity)


def tried(offsets=(-3, -2, -1)):
    return [effort for offset in offsets for effort in (order(offset, end=19), quote(offset))]
