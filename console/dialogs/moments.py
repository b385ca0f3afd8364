"""Times as an operator types them, in Frankfurt's wall-clock time."""

import re
from datetime import UTC, date, datetime, time, timedelta

from domain.calendar import FRANKFURT

_AGO = re.compile(r"-?(\d{1,4}) ?(s|m|min|h|d)")
_UNITS = {"s": "seconds", "m": "minutes", "min": "minutes", "h": "hours", "d": "days"}
_MOMENT = re.compile(r"(2\d{3}-\d\d-\d\d|yesterday|today)?[ t]*(?:(\d\d?):(\d\d)(?::(\d\d))?)?")
EXAMPLES = "14:03, 2026-12-21 14:03, yesterday 17:00 or 15m (ago)"


def parse_moment(text: str, now: datetime) -> datetime:
    text = text.strip().lower()
    if ago := _AGO.fullmatch(text):
        return now - timedelta(**{_UNITS[ago[2]]: int(ago[1])})
    match = _MOMENT.fullmatch(text)
    if not text or not match:
        raise ValueError(f"write a time like {EXAMPLES}")
    today = now.astimezone(FRANKFURT).date()
    days = {None: today, "today": today, "yesterday": today - timedelta(days=1)}
    try:
        day = days.get(match[1]) or date.fromisoformat(match[1])
        clock = time(int(match[2] or 0), int(match[3] or 0), int(match[4] or 0))
    except ValueError:
        raise ValueError(f"there is no such time as {text}") from None
    return datetime.combine(day, clock, FRANKFURT).astimezone(UTC)
