"""Time and timers, passed in so that tests can move them, and FIX's timestamps."""

import asyncio
import time
from collections.abc import Callable
from datetime import UTC, datetime
from functools import lru_cache
from typing import Protocol

_MILLISECONDS = [f".{each:03}" for each in range(1000)]


class Timer(Protocol):
    def cancel(self) -> None: ...


class Clock:
    def now(self) -> float:
        """Seconds since 1970, for timestamps."""
        return time.time()

    def monotonic(self) -> float:
        """For intervals."""
        return time.monotonic()

    def call_later(self, seconds: float, callback: Callable[[], object]) -> Timer:
        return asyncio.get_running_loop().call_later(seconds, callback)

    async def sleep(self, seconds: float) -> None:
        woken = asyncio.Event()
        timer = self.call_later(seconds, woken.set)
        try:
            await woken.wait()
        finally:
            timer.cancel()


class Repeating:
    """Calls `callback` at an interval until it is cancelled."""

    def __init__(self, clock: Clock, seconds: float, callback: Callable[[], object]) -> None:
        self._clock, self._seconds, self._callback = clock, seconds, callback
        self._timer = clock.call_later(seconds, self._fire)

    def _fire(self) -> None:
        self._timer = self._clock.call_later(self._seconds, self._fire)
        self._callback()

    def cancel(self) -> None:
        self._timer.cancel()


def timestamp(seconds: float) -> str:
    """A UTCTimestamp with milliseconds."""
    return _to_the_second(int(seconds)) + _MILLISECONDS[int(seconds % 1 * 1000)]


@lru_cache(maxsize=4)
def _to_the_second(seconds: int) -> str:
    return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(seconds))


@lru_cache(maxsize=256)
def read_timestamp(text: str) -> float | None:
    """None unless it is a UTCTimestamp. Many engines send up to nanoseconds, which FIX 4.4 lacks."""
    whole, dot, fraction = text.partition(".")
    if dot and not (fraction.isdecimal() and len(fraction) in (3, 6, 9, 12)):
        return None
    seconds = _read_seconds(whole)
    return None if seconds is None else seconds + float(f"0.{fraction}")


@lru_cache(maxsize=256)
def _read_seconds(text: str) -> float | None:
    parts = (text[:4], text[4:6], text[6:8], text[9:11], text[12:14], text[15:])
    if len(text) != 17 or text[8::3] != "-::" or not all(part.isdecimal() for part in parts):
        return None
    year, month, day, hour, minute, second = map(int, parts)
    try:
        start = datetime(year, month, day, hour, minute, tzinfo=UTC)
    except ValueError:
        return None
    return start.timestamp() + second if second <= 60 else None
