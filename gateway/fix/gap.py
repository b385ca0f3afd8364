"""Holds messages that came before their turn, while the missing ones are asked for."""

from gateway.fix import msg_type, tag
from gateway.fix.message import pack
from gateway.fix.session import Session


class Gap:
    def __init__(self, session: Session) -> None:
        self.early: dict[int, bytes] = {}
        """By number. A message that has been acted on already is empty, and only takes up its number."""
        self._session = session
        self._bytes = 0
        self._asked_through = 0
        self._progress = (0, 0.0)

    def hold(self, number: int, raw: bytes) -> None:
        session = self._session
        if number not in self.early and self._bytes + _cost(raw) <= session.engine.limits.early_bytes:
            self.early[number] = raw
            self._bytes += _cost(raw)
        self.ask(number)

    def ask(self, number: int) -> None:
        """For all from the next number on, unless the last such request is still being answered."""
        expected = self._session.sequence.next_in
        if expected > self._asked_through:
            self._asked_through = number - 1
            self._progress = (expected, self._session.engine.clock.monotonic())
            self._session.send(msg_type.RESEND_REQUEST, pack({tag.BEGIN_SEQ_NO: expected, tag.END_SEQ_NO: 0}))

    def take_next(self) -> bytes | None:
        raw = self.early.pop(self._session.sequence.next_in, None)
        if raw is not None:
            self._bytes -= _cost(raw)
        return raw

    def drop_passed(self) -> None:
        for number in [number for number in self.early if number < self._session.sequence.next_in]:
            self._bytes -= _cost(self.early.pop(number))

    def stalled_seconds(self, now: float) -> float:
        """For how long a request has brought nothing."""
        expected = self._session.sequence.next_in
        if expected > self._asked_through or expected != self._progress[0]:
            self._progress = (expected, now)
        return now - self._progress[1]


def _cost(raw: bytes) -> int:
    return len(raw) + 100
