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

    def __init__(self, *, urgent_may_pass: bool = False) -> None:
        """With `urgent_may_pass`, an urgent writer waits only for other urgent ones. That is for a database
        with a lock of its own, where the holder of this one may itself be waiting for another server."""
        self._urgent_may_pass = urgent_may_pass
        self._changed = threading.Condition()
        self._queue: list[tuple[bool, int]] = []
        self._tickets = itertools.count()
        # For each holder, whether it is urgent.
        self._holders: list[bool] = []
        self._expected = 0
        self._usual_switch_seconds = sys.getswitchinterval()

    @contextmanager
    def acquire(self, *, urgent: bool) -> Iterator[None]:
        with self._changed:
            place = (not urgent, next(self._tickets))
            heapq.heappush(self._queue, place)
            served = self._changed.wait_for(
                lambda: self._queue[0] == place and self._is_free(urgent), TIMEOUT_SECONDS
            )
            self._queue.remove(place)
            heapq.heapify(self._queue)
            if not served:
                self._changed.notify_all()
                raise database_busy()
            self._holders.append(urgent)
        try:
            yield
        finally:
            with self._changed:
                self._holders.remove(urgent)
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
                lambda: not (self._expected or self.urgent_is_waiting() or any(self._holders)), seconds
            )

    def urgent_is_waiting(self) -> bool:
        with self._changed:
            return len(self._holders) > 1 or not all(can_wait for can_wait, _ in self._queue)

    def _is_free(self, urgent: bool) -> bool:
        return not (any(self._holders) if urgent and self._urgent_may_pass else self._holders)
