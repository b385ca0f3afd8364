"""Business days and Frankfurt wall-clock time. Stored times are UTC."""

from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from dateutil.easter import easter

FRANKFURT = ZoneInfo("Europe/Berlin")
DAY = timedelta(days=1)

Clock = Callable[[], datetime]


@cache
def _holidays(year: int) -> frozenset[date]:
    fixed = [(1, 1), (5, 1), (12, 24), (12, 25), (12, 26), (12, 31)]
    sunday = easter(year)
    return frozenset([sunday - 2 * DAY, sunday + DAY, *(date(year, month, day) for month, day in fixed)])


def is_business_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _holidays(day.year)


def add_business_days(day: date, count: int) -> date:
    """The business day `count` after `day`, or before it if `count` is negative."""
    step = DAY if count > 0 else -DAY
    for _ in range(abs(count)):
        day += step
        while not is_business_day(day):
            day += step
    return day


def frankfurt_time(day: date, hour: int = 0, minute: int = 0) -> datetime:
    """The moment, in UTC, at which a clock in Frankfurt shows this."""
    return datetime.combine(day, time(hour, minute), FRANKFURT).astimezone(UTC)


def calendar_day(moment: datetime) -> date:
    """The date in Frankfurt, whether or not it is a business day."""
    return moment.astimezone(FRANKFURT).date()


def business_day(moment: datetime) -> date:
    """The business day that a moment counts to. A weekend or holiday counts to the next one."""
    day = calendar_day(moment)
    return day if is_business_day(day) else add_business_days(day, 1)


def end_of_day(day: date) -> datetime:
    """A business day ends at the Frankfurt midnight that follows it."""
    return frankfurt_time(day + DAY)


def wall_clock(moment: datetime) -> str:
    return f"{moment.astimezone(FRANKFURT):%Y-%m-%d %H:%M:%S %Z}"
