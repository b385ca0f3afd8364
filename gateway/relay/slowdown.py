"""Holds a slowed member's adds and replaces, in order, each for the delay after the one before."""

from collections import deque
from collections.abc import Callable

from gateway.fix.clock import Clock, Timer
from gateway.risk.link import Check

MAX_HELD = 1000


class Slowdown:
    def __init__(self, clock: Clock, release: Callable[[Check], None]) -> None:
        self._clock, self._release = clock, release
        self._queues: dict[str, deque[Check]] = {}
        self._delays: dict[str, float] = {}
        self._timers: dict[str, Timer] = {}

    @property
    def held(self) -> int:
        return sum(not check.withdrawn for queue in self._queues.values() for check in queue)

    def is_full(self, member: str) -> bool:
        if len(self._queues.get(member, ())) < MAX_HELD:
            return False
        self._queues[member] = deque(check for check in self._queues[member] if not check.withdrawn)
        return len(self._queues[member]) >= MAX_HELD

    def pass_on(self, member: str, check: Check, delay_ms: int) -> None:
        """The latest verdict's delay holds for the whole queue, so a lifted slowdown empties it."""
        if delay_ms:
            self._delays[member] = delay_ms / 1000
            self._queues.setdefault(member, deque()).append(check)
            if member not in self._timers:
                self._wait(member)
            return
        if member in self._timers:
            self._timers.pop(member).cancel()
            for earlier in self._queues.pop(member):
                if not earlier.withdrawn:
                    self._release(earlier)
        if not check.withdrawn:
            self._release(check)

    def close(self) -> None:
        for timer in self._timers.values():
            timer.cancel()

    def _wait(self, member: str) -> None:
        queue = self._queues[member]
        while queue and queue[0].withdrawn:
            queue.popleft()
        if queue:
            first = queue[0]
            self._timers[member] = self._clock.call_later(
                self._delays[member], lambda: self._due(member, first)
            )
        else:
            del self._queues[member], self._timers[member]

    def _due(self, member: str, first: Check) -> None:
        if not first.withdrawn:
            self._release(self._queues[member].popleft())
        self._wait(member)
