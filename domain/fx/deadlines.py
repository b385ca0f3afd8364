"""When each stage of a market integrity process (MIP) is due. All moments are UTC."""

from datetime import date, datetime, timedelta

from domain.calendar import (
    DAY,
    FRANKFURT,
    add_business_days,
    business_day,
    calendar_day,
    end_of_day,
    frankfurt_time,
)

MARKET_OPENS = 8
DAYS_TO_EXECUTION = 5


def first_review_due(requested_at: datetime) -> datetime:
    day = calendar_day(requested_at)
    if day == business_day(requested_at) and requested_at < frankfurt_time(day, 14):
        return frankfurt_time(day, 18)
    return frankfurt_time(add_business_days(day, 1), 12)


def announcement_day(reviewed_at: datetime) -> date:
    return add_business_days(business_day(reviewed_at), 1)


def efforts_resume(announced_at: datetime) -> datetime:
    return min(announced_at + timedelta(hours=2), end_of_day(business_day(announced_at)))


def earliest_execution(announced_on: date) -> date:
    return add_business_days(announced_on, DAYS_TO_EXECUTION)


def eve_of(execution_day: date) -> date:
    return add_business_days(execution_day, -1)


def efforts_end(execution_day: date) -> datetime:
    return end_of_day(eve_of(execution_day))


def confirmation_due(execution_day: date) -> datetime:
    return frankfurt_time(eve_of(execution_day), 19)


def second_announcement_due(execution_day: date) -> datetime:
    return frankfurt_time(eve_of(execution_day), 21)


def execution_due(execution_day: date) -> datetime:
    """Those affected are told within 30 minutes of the open."""
    return frankfurt_time(execution_day, MARKET_OPENS, 30)


def falls_due(due: datetime, now: datetime) -> bool:
    """Whether its business day has come. A deadline at midnight belongs to the day that ends with it."""
    return business_day(due - timedelta(seconds=1)) <= business_day(now)


def due_text(due: datetime, now: datetime | None = None) -> str:
    """`Mon 21 Dec 18:00`, or `18:00` on the day of `now`. Midnight is 24:00 of the day that it ends."""
    local = due.astimezone(FRANKFURT)
    clock = f"{local:%H:%M}"
    day, clock = (local.date() - DAY, "24:00") if clock == "00:00" else (local.date(), clock)
    is_today = now and calendar_day(now) == day
    return clock if is_today else f"{day:%a} {day.day} {day:%b} {clock}"
