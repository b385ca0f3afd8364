"""Times, amounts and states as the console writes them."""

from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from domain.calendar import FRANKFURT
from domain.events import Severity
from domain.money import money
from widgets.text import Span, Text

SEVERITY_TONES = {Severity.INFO: "muted", Severity.WARNING: "warn", Severity.CRITICAL: "bad"}
NOTHING = Span("–", "faint")

# Spelt out here because strftime follows the locale.
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@lru_cache(maxsize=256)
def day(moment: datetime) -> str:
    local = moment.astimezone(FRANKFURT)
    return f"{_DAYS[local.weekday()]} {local.day} {_MONTHS[local.month - 1]}"


@lru_cache(maxsize=256)
def clock(moment: datetime) -> str:
    return f"{moment.astimezone(FRANKFURT):%H:%M:%S}"


def day_and_clock(moment: datetime) -> str:
    return f"{day(moment)} {clock(moment)} {moment.astimezone(FRANKFURT):%Z}"


def is_today(moment: datetime, now: datetime) -> bool:
    return moment.astimezone(FRANKFURT).date() == now.astimezone(FRANKFURT).date()


def when(moment: datetime, now: datetime) -> str:
    """The time alone if it is today's."""
    return clock(moment) if is_today(moment, now) else f"{day(moment)} {clock(moment)[:5]}"


def duration(span: timedelta | float) -> str:
    seconds = max(0, int(span.total_seconds() if isinstance(span, timedelta) else span))
    if seconds < 60:
        return f"{seconds} s"
    if seconds < 3_600:
        return f"{seconds // 60} min"
    if seconds < 172_800:
        return f"{seconds // 3_600} h {seconds // 60 % 60:02}"
    return f"{seconds // 86_400} days"


def amount(value: Decimal | int | None, currency: str = "", tone: str = "") -> Text:
    """Whole units with their currency."""
    if value is None:
        return NOTHING
    return [Span(money(round(value)), tone), Span(f" {currency}" if currency else "", "muted")]


def badge(text: str, tone: str) -> Span:
    return Span(f" {text} ", f"badge-{tone}" if tone not in ("", "muted") else "badge")
