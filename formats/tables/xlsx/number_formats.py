"""The number formats that change a cell's meaning: dates, and IDs that are shown with leading zeros."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import partial

from formats.tables.columns import Cell

NumberFormat = Callable[[float], Cell]

_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
_PADDED = re.compile(r'(?:"(?P<quoted>[\w-]*)"|(?P<escaped>(?:\\[\w-])*))(?P<zeros>00+)')


def number_format(id: int, code: str | None, day_zero: datetime) -> NumberFormat | None:
    """None for a format that only decorates the number. `code` is None for a built-in format."""
    if code is None:
        return partial(_moment, day_zero) if id in _BUILT_IN_DATES else None
    if padded := _PADDED.fullmatch(code.partition(";")[0]):
        prefix = padded["quoted"] or (padded["escaped"] or "").replace("\\", "")
        return partial(_padded, prefix, len(padded["zeros"]))
    return partial(_moment, day_zero) if re.search("[dmyhs]", _LITERAL.sub("", code).lower()) else None


def plain(value: float) -> Cell:
    # A spreadsheet keeps fifteen digits; the rest is noise from binary fractions.
    return str(int(value)) if value.is_integer() else Decimal(f"{value:.15g}")


def _padded(prefix: str, digits: int, value: float) -> Cell:
    return f"{prefix}{int(value):0{digits}}" if value.is_integer() and value >= 0 else plain(value)


def _moment(day_zero: datetime, days: float) -> Cell:
    try:
        moment = day_zero + timedelta(milliseconds=round(days * 86_400_000))
    except OverflowError:
        return plain(days)
    if 0 <= days < 1:
        return str(moment.time())
    return str(moment.date() if moment.time() == time() else moment)
