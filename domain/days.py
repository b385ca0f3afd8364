"""Field types for a day or a moment from which business days are counted."""

from datetime import UTC, date, datetime
from typing import Annotated

from pydantic import AfterValidator, AwareDatetime

from domain.calendar import is_business_day

# Far enough from the calendar's ends that counting business days from any such day is safe.
YEARS = range(2000, 2200)


def _business_day(day: date) -> date:
    if day.year not in YEARS:
        raise ValueError(f"must be in the years {YEARS[0]} to {YEARS[-1]}")
    if not is_business_day(day):
        raise ValueError(f"must be a business day, which {day:%A} {day} is not")
    return day


def _in_utc(moment: datetime) -> datetime:
    if moment.year not in YEARS:
        raise ValueError(f"must be in the years {YEARS[0]} to {YEARS[-1]}")
    return moment.astimezone(UTC)


BusinessDay = Annotated[date, AfterValidator(_business_day)]
Moment = Annotated[AwareDatetime, AfterValidator(_in_utc)]
