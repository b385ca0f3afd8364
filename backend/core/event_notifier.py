"""Wakes waiting readers when events have been committed."""

import asyncio
import threading
from contextlib import suppress


class EventNotifier:
    """Any thread may notify. To miss nothing, note `notifications` before reading and pass it to `wait`."""

    def __init__(self) -> None:
        self.notifications = 0
        self._lock = threading.Lock()
        self._waiting: dict[asyncio.AbstractEventLoop, asyncio.Event] = {}

    def notify(self) -> None:
        with self._lock:
            self.notifications += 1
            waiting, self._waiting = self._waiting, {}
        for loop, woken in waiting.items():
            with suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(woken.set)

    async def wait(self, notifications: int, seconds: float) -> None:
        with self._lock:
            if self.notifications != notifications:
                return
            woken = self._waiting.setdefault(asyncio.get_running_loop(), asyncio.Event())
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await woken.wait()
