"""The server's time: the system clock, except that a step in it is believed only after ten minutes."""

import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Literal, NamedTuple

# Smaller differences are drift, and are followed at once.
STEP_SECONDS = 2
SETTLE_SECONDS = 600


class ClockStep(NamedTuple):
    stage: Literal["stepped", "returned", "accepted"]
    # How far the system clock is ahead of the time that the server was keeping.
    seconds: float


def elapsed_seconds() -> float:
    """Unlike the plain monotonic clock, Linux's boot clock goes on while the machine is suspended."""
    boot_clock = getattr(time, "CLOCK_BOOTTIME", None)
    return time.monotonic() if boot_clock is None else time.clock_gettime(boot_clock)


def system_seconds() -> float:
    return time.time()


class SteadyClock:
    """After a step it counts on from the old time, so no day ends and no login expires by mistake."""

    def __init__(
        self, system: Callable[[], float] = system_seconds, elapsed: Callable[[], float] = elapsed_seconds
    ) -> None:
        self._system, self._elapsed = system, elapsed
        self._lock = threading.Lock()
        self._offset = self._system_offset()
        # The system clock's offset since it last stepped, and when that was.
        self._doubted: tuple[float, float] | None = None
        self.unreported: list[ClockStep] = []

    def __call__(self) -> datetime:
        with self._lock:
            self._follow(self._system_offset())
            return datetime.fromtimestamp(self._elapsed() + self._offset, UTC)

    def _system_offset(self) -> float:
        while True:
            before, system = self._elapsed(), self._system()
            # A pause of the process between the two readings would look like a step.
            if self._elapsed() - before < STEP_SECONDS / 10:
                return system - before

    def _follow(self, offset: float) -> None:
        step = offset - self._offset
        if abs(step) <= STEP_SECONDS:
            self._settle(offset, ClockStep("returned", step))
        elif self._doubted is None or abs(offset - self._doubted[0]) > STEP_SECONDS:
            self._doubted = offset, self._elapsed()
            self.unreported.append(ClockStep("stepped", step))
        elif self._elapsed() - self._doubted[1] >= SETTLE_SECONDS:
            self._settle(offset, ClockStep("accepted", step))

    def _settle(self, offset: float, outcome: ClockStep) -> None:
        if self._doubted:
            self.unreported.append(outcome)
        self._offset, self._doubted = offset, None
