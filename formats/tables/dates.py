"""Parses dates and times. An ambiguous order of day and month is refused."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, tzinfo

from formats.tables.columns import Cell, Context, Kind
from formats.tables.problems import quoted

_MONTHS = "january february march april may june july august september october november december"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?{_YEAR}")
_NAMED = (
    re.compile(rf"(?P<day>\d\d?)[-. ]*(?P<month>[a-z]{{3,9}})[-., ]*{_YEAR}"),
    re.compile(rf"(?P<month>[a-z]{{3,9}})[-. ]*(?P<day>\d\d?)[-, ]+{_YEAR}"),
)
_CLOCK = re.compile(
    r"(?:^|[T\s,]+)(?P<hour>\d\d?)(?P<rest>:\d\d(?::\d\d(?:[.,]\d+)?)?)"
    r"\s*(?P<half>[AP]M)?\s*(?P<zone>Z|UTC|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)


def _split(text: str) -> tuple[str, time | None]:
    """The text of the day, and the time that follows it."""
    clock = _CLOCK.search(text) if len(text) < 80 else None
    if not clock:
        return text, None
    hour = int(clock["hour"])
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"].upper() == "PM" else 0)
    zone = (clock["zone"] or "").upper().replace("UTC", "Z")
    try:
        return text[: clock.start()], time.fromisoformat(f"{hour:02}{clock['rest']}{zone}")
    except ValueError:
        return text, None


def _readings(text: str) -> dict[str, date]:
    """The date for each order of day and month that gives one."""
    candidates: dict[str, tuple[str, str | int, str]] = {}
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (part for part in match.groups() if part)
        candidates[""] = (year, month, day)
    elif match := _YEAR_LAST.fullmatch(text):
        candidates["day first"] = (match["year"], match[3], match[1])
        if match[2] != ".":
            candidates["month first"] = (match["year"], match[1], match[3])
    elif match := _NAMED[0].fullmatch(text.lower()) or _NAMED[1].fullmatch(text.lower()):
        for number, name in enumerate(_MONTHS.split(), 1):
            if name.startswith(match["month"]):
                candidates[""] = (match["year"], number, match["day"])
    readings = {}
    for order, parts in candidates.items():
        with suppress(ValueError):
            century = 2000 if len(parts[0]) == 2 else 0
            readings[order] = date(century + int(parts[0]), int(parts[1]), int(parts[2]))
    return readings


def _order(text: str) -> str | None:
    readings = _readings(_split(text)[0])
    return next(iter(readings)) if len(readings) == 1 else None


def _day(text: str, context: Context) -> date:
    readings = _readings(text)
    days = sorted(set(readings.values()))
    if not days:
        raise ValueError(f"{quoted(text)} is not a date: write it like 2026-12-21")
    if len(days) == 1:
        return days[0]
    if len(orders := context.hints(_order)) == 1:
        return readings[next(iter(orders))]
    raise ValueError(f"{quoted(text)} may mean {days[0]} or {days[1]}: write one of these")


def _date(cell: Cell, context: Context) -> date:
    day, clock = _split(str(cell))
    if clock and clock.replace(tzinfo=None) != time():
        raise ValueError(f"{quoted(cell)} has a time of day, but only a date belongs here")
    return _day(day, context)


def date_time(zone: tzinfo) -> Kind:
    """A moment, given in UTC. One without an offset is wall-clock time in `zone`."""

    def parse(cell: Cell, context: Context) -> datetime:
        day, clock = _split(str(cell))
        if clock is None and context.delimiter is None and _YEAR_FIRST.fullmatch(day):
            clock = time()  # A workbook gives midnight as a bare date.
        if not day or clock is None:
            raise ValueError(f"{quoted(cell)} is not a date and time: write it like 2026-12-21 14:30")
        moment = datetime.combine(_day(day, context), clock, clock.tzinfo or zone)
        if not 1 < moment.year < 9999:
            raise ValueError(f"{quoted(cell)} is out of range")
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise ValueError(f"{quoted(cell)} falls in a change of the clocks: add its offset, like +01:00")
        return moment.astimezone(UTC)

    return parse


DATE: Kind = _date
