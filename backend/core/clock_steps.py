"""Tells the house when a server's system clock has stepped."""

from datetime import timedelta

from backend.core.backend import Backend
from backend.core.clock import SETTLE_SECONDS, ClockStep, SteadyClock
from domain.events import EventDraft, Severity


def report_clock_steps(backend: Backend) -> None:
    clock = backend.clock
    backend.clock()  # An idle server must notice a step too.
    if isinstance(clock, SteadyClock) and (steps := list(clock.unreported)):
        with backend.writing(urgent=False) as tx:
            for step in steps:
                tx.emit(_event(step))
        del clock.unreported[: len(steps)]


def _event(step: ClockStep) -> EventDraft:
    size = f"{timedelta(seconds=round(abs(step.seconds)))} {'ahead' if step.seconds > 0 else 'back'}"
    texts = {
        "stepped": f"The server's clock stepped {size}. Riskdesk keeps the old time until the new one "
        f"has lasted {SETTLE_SECONDS // 60} minutes",
        "returned": "The server's clock is right again",
        "accepted": f"The server's new time, {size}, has lasted {SETTLE_SECONDS // 60} minutes and now holds",
    }
    is_fault = step.stage != "returned"
    return EventDraft(
        type=f"clock_{step.stage}",
        text=texts[step.stage],
        severity=Severity.WARNING if is_fault else Severity.INFO,
        alert=is_fault,
        detail={"seconds": round(step.seconds)},
        audience=(),
    )
