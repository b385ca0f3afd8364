"""Parses the days and times that an operator types."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from domain.calendar import DAY, FRANKFURT, wall_clock
from domain.errors import Invalid

FORMS = "14:03, yesterday 14:03:30, 2026-12-18 14:03, 18.12.2026 14:03, or -15m"
DEADLINE_FORMS = "17:00, tomorrow 9:00, 2026-12-23 17:00, or +2h"

_AHEAD = re.compile(r"\+?(\d{1,5}) ?(s|m|min|h|d)")
_AGO = re.compile(r"-?(\d{1,5}) ?(s|m|min|h|d)")
_MOMENT = re.compile(r"(?:(?P<day>\S+?)[ t])?(?P<clock>\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?) ?(?P<zone>\S+)?")
_UNITS = {"s": "seconds", "m": "minutes", "min": "minutes", "h": "hours", "d": "days"}
_ZONES = {"cet": "+01:00", "cest": "+02:00", "utc": "+00:00", "z": "+00:00"}
_FIRST_YEAR = 1970
_FAR_FUTURE = datetime(2999, 1, 1, tzinfo=UTC)


def parse_day(text: str, now: datetime) -> date:
    """`today`, `yesterday`, `2026-12-18` or `18.12.2026`, by the calendar in Frankfurt."""
    today = now.astimezone(FRANKFURT).date()
    word = text.strip().lower()
    if word in ("today", "yesterday"):
        return today if word == "today" else today - DAY
    if german := re.fullmatch(r"(\d{1,2})\.(\d{1,2})\.(\d{4})", word):
        word = f"{german[3]}-{german[2]:0>2}-{german[1]:0>2}"
    try:
        day = date.fromisoformat(word)
    except ValueError:
        raise _invalid(f"{text!r} is not a day. Try today, yesterday, 2026-12-18 or 18.12.2026.") from None
    if day > today:
        raise _invalid(f"{day} has not come yet.")
    if day.year < _FIRST_YEAR:
        raise _invalid(f"{day} is before {_FIRST_YEAR}.")
    return day


def parse_moment(text: str, now: datetime) -> datetime:
    """In UTC. A time is Frankfurt's unless it names a zone, and today's unless it names a day."""
    words = " ".join(text.lower().split())
    if ago := _AGO.fullmatch(words):
        return now - timedelta(**{_UNITS[ago[2]]: int(ago[1])})
    unreadable = _invalid(f"{text.strip()!r} is not a time. Try {FORMS}.")
    parts = _MOMENT.fullmatch(words)
    if not parts:
        raise unreadable
    hour, rest = parts["clock"].split(":", 1)
    try:
        clock = time.fromisoformat(f"{hour:0>2}:{rest}")
        zone = _zone(parts["zone"]) if parts["zone"] else None
    except ValueError:
        raise unreadable from None
    local = datetime.combine(parse_day(parts["day"] or "today", now), clock)
    moment = (local.replace(tzinfo=zone) if zone else _in_frankfurt(local)).astimezone(UTC)
    if moment > now:
        raise _invalid(f"{wall_clock(moment)} has not come yet. For an earlier day, try yesterday {clock}.")
    return moment


def parse_deadline(text: str, now: datetime) -> datetime:
    """Like `parse_moment`, for a time to come."""
    words = " ".join(text.lower().split())
    if ahead := _AHEAD.fullmatch(words):
        return now + timedelta(**{_UNITS[ahead[2]]: int(ahead[1])})
    today = now.astimezone(FRANKFURT).date()
    words = re.sub(r"^(today |(?=\d\d?:))", f"{today} ", words.replace("tomorrow", str(today + DAY)))
    try:
        moment = parse_moment(words, _FAR_FUTURE)
    except Invalid:
        moment = None
    if moment is None or not _MOMENT.fullmatch(words) or words.startswith("yesterday"):
        raise Invalid("bad_time", f"{text.strip()!r} is not a time. Try {DEADLINE_FORMS}.", field="until")
    if moment <= now:
        raise Invalid("bad_time", f"{wall_clock(moment)} has passed. Try tomorrow 9:00.", field="until")
    return moment


def _zone(name: str) -> tzinfo:
    return timezone(datetime.strptime(_ZONES.get(name, name), "%z").utcoffset() or timedelta())


def _in_frankfurt(local: datetime) -> datetime:
    first, second = (local.replace(tzinfo=FRANKFURT, fold=fold) for fold in (0, 1))
    if first.utcoffset() == second.utcoffset():
        return first
    if first.timestamp() < second.timestamp():
        raise _invalid(f"{local:%H:%M} came twice on {local.date()}. Add CEST for the first, or CET.")
    raise _invalid(f"Clocks skipped {local:%H:%M} on {local.date()}.")


def _invalid(message: str) -> Invalid:
    return Invalid("bad_time", message, field="as_of")
