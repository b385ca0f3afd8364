"""The lock that lets one writer of this process use the database at a time."""

import heapq
import itertools
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from domain.errors import Unavailable

TIMEOUT_SECONDS = 30
# After each of its statements, a stop waits this long for every thread that keeps Python busy.
URGENT_SWITCH_SECONDS = 0.0001


def database_busy() -> Unavailable:
    return Unavailable("database_busy", "The database is busy. Nothing was changed; try again.")


class WriteLock:
    """First come, first served, except that urgent writers go first: a stop never queues behind a feed."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._queue: list[tuple[bool, int]] = []
        self._tickets = itertools.count()
        self._taken = False
        self._taken_urgently = False
        self._expected = 0
        self._usual_switch_seconds = sys.getswitchinterval()

    @contextmanager
    def acquire(self, *, urgent: bool) -> Iterator[None]:
        with self._changed:
            place = (not urgent, next(self._tickets))
            heapq.heappush(self._queue, place)
            served = self._changed.wait_for(
                lambda: not self._taken and self._queue[0] == place, TIMEOUT_SECONDS
            )
            self._queue.remove(place)
            heapq.heapify(self._queue)
            if not served:
                self._changed.notify_all()
                raise database_busy()
            self._taken, self._taken_urgently = True, urgent
        try:
            yield
        finally:
            with self._changed:
                self._taken = self._taken_urgently = False
                self._changed.notify_all()

    @contextmanager
    def expecting_urgent(self) -> Iterator[None]:
        """Announce an urgent writer. Threads switch more often meanwhile, and `wait_for_urgent` waits."""
        with self._changed:
            self._expected += 1
            if self._expected == 1:
                self._usual_switch_seconds = sys.getswitchinterval()
                sys.setswitchinterval(URGENT_SWITCH_SECONDS)
        try:
            yield
        finally:
            with self._changed:
                self._expected -= 1
                if not self._expected:
                    sys.setswitchinterval(self._usual_switch_seconds)
                self._changed.notify_all()

    def wait_for_urgent(self, seconds: float) -> bool:
        """Wait while an urgent writer is expected, queued or at work. False if the time ran out first."""
        with self._changed:
            return self._changed.wait_for(
                lambda: not (self._expected or self.urgent_is_waiting() or self._taken_urgently), seconds
            )

    def urgent_is_waiting(self) -> bool:
        with self._changed:
            return not all(can_wait for can_wait, _ in self._queue)
