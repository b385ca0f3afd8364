from datetime import UTC, date, datetime, timedelta

import holidays

from domain.calendar import add_business_days, business_day, end_of_day, is_business_day


def test_business_days_are_those_of_the_published_exchange_calendar():
    closed = holidays.financial_holidays("XETR", years=range(2022, 2041))
    days = [date(2022, 1, 1) + timedelta(days=count) for count in range(19 * 365)]
    assert [day for day in days if is_business_day(day) != (day.weekday() < 5 and day not in closed)] == []


def test_counting_business_days_passes_over_easter_both_ways():
    assert add_business_days(date(2027, 3, 25), 1) == date(2027, 3, 30)
    assert add_business_days(date(2027, 3, 30), -2) == date(2027, 3, 24)


def test_a_day_ends_at_midnight_in_frankfurt_and_a_weekend_counts_to_monday():
    assert end_of_day(date(2027, 7, 2)) == datetime(2027, 7, 2, 22, tzinfo=UTC)
    assert end_of_day(date(2027, 1, 8)) == datetime(2027, 1, 8, 23, tzinfo=UTC)
    assert business_day(datetime(2027, 7, 2, 21, 59, tzinfo=UTC)) == date(2027, 7, 2)
    assert business_day(datetime(2027, 7, 2, 22, tzinfo=UTC)) == date(2027, 7, 5)
