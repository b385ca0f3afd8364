"""Throttles guesses at a session's password.

They are counted by session and address, so that guesses from elsewhere never lock a client out.
"""

from gateway.fix.connection import Engine

MAX_GUESSERS = 10_000

Guesser = tuple[str, str]
"""A session's name, and the address from which its Logons come."""


class Guesses:
    def __init__(self, engine: Engine) -> None:
        self._clock, self._limits = engine.clock, engine.limits
        self._wrong: dict[Guesser, tuple[int, float]] = {}
        """How many were wrong in a row, and when the last came. The latest guesser is last."""

    def must_wait(self, guesser: Guesser) -> bool:
        in_a_row, last_at = self._wrong.get(guesser, (0, 0))
        waited = self._clock.monotonic() - last_at
        return in_a_row >= self._limits.free_guesses and waited < self._limits.guess_wait_seconds

    def note_wrong(self, guesser: Guesser) -> None:
        in_a_row, _ = self._wrong.pop(guesser, (0, 0))
        self._wrong[guesser] = (in_a_row + 1, self._clock.monotonic())
        if len(self._wrong) > MAX_GUESSERS:
            del self._wrong[next(iter(self._wrong))]

    def forget(self, guesser: Guesser) -> None:
        self._wrong.pop(guesser, None)
