"""A limit's counters for display, and what would lift its block."""

from datetime import UTC, datetime
from typing import Any

from domain.pretrade.limits import BookLimit, IntervalLimit, lowest_lifting_limit, resume_level
from domain.pretrade.order_limits import Limit, OrderLimit
from domain.pretrade.orders import COUNTERS
from domain.pretrade.views import Counter


def readings(limit: Limit, now_ms: int) -> dict[str, Any]:
    """The fields of a `LimitView` that depend on the counts."""
    if isinstance(limit, IntervalLimit):
        own = _interval(limit, now_ms)
    else:
        own = _book(limit) if isinstance(limit, BookLimit) else _order(limit)
    return own | {"limit_type": limit.limit_type, "blocked": limit.blocked}


def _interval(limit: IntervalLimit, now_ms: int) -> dict[str, Any]:
    counted = zip(
        ("transactions", "lots"), limit.counts(now_ms), (limit.max_transactions, limit.max_lots), strict=True
    )
    is_open = limit.is_open(now_ms)
    return {
        "counters": [
            Counter(name=name, count=count, limit=most) for name, count, most in counted if most is not None
        ],
        "seconds": limit.seconds,
        "violations": limit.violations,
        "violation_threshold": limit.threshold,
        "window_ends_at": datetime.fromtimestamp(limit.window_ends_ms / 1000, UTC) if is_open else None,
        "lifted_by": "Setting the limit anew, or the end of the day." if limit.blocked else None,
    }


def _book(limit: BookLimit) -> dict[str, Any]:
    blocking = limit.blocking()
    names = {excess.counter for excess in blocking}
    counters = [
        Counter(name=name, count=count, limit=most, resumes_at=resume_level(most), blocking=name in names)
        for name, count, most in zip(COUNTERS, limit.counts, limit.maxima, strict=True)
        if most is not None
    ]
    remedies = [
        f"{count - resume_level(most):,} lots of {name.replace('_', ' ')} filled or cancelled, "
        f"or a limit of {lowest_lifting_limit(count):,} or more."
        for name, most, count in blocking
    ]
    return {"counters": counters, "lifted_by": " And ".join(remedies) or None}


def _order(limit: OrderLimit) -> dict[str, Any]:
    sides = zip(("long", "short"), limit.exposures(), limit.maxima, strict=True)
    counters = [
        Counter(name=name, count=count, limit=most) for name, count, most in sides if most is not None
    ]
    return {"counters": counters, "collar_percent": limit.collar_percent, "max_value": limit.max_value}
