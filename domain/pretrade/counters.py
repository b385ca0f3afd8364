"""A limit's counters for display, and what would lift its block."""

from datetime import UTC, datetime
from typing import Any

from domain.pretrade.limits import BookLimit, IntervalLimit, Limit, lowest_lifting_limit, resume_level
from domain.pretrade.orders import COUNTERS
from domain.pretrade.views import Counter


def readings(limit: Limit, now_ms: int) -> dict[str, Any]:
    """The fields of a `LimitView` that depend on the counts."""
    own = _interval(limit, now_ms) if isinstance(limit, IntervalLimit) else _book(limit)
    return own | {"limit_type": limit.limit_type, "blocked": limit.blocked}


def _interval(limit: IntervalLimit, now_ms: int) -> dict[str, Any]:
    counted = zip(
        ("transactions", "lots"), limit.counts(now_ms), (limit.max_transactions, limit.max_lots), strict=True
    )
    is_open = limit.window_ends_ms > now_ms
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
