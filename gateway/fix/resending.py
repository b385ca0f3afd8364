"""Answers a ResendRequest, a slice at a time and no faster than the peer reads."""

from collections.abc import Iterator

from gateway.fix import msg_type, tag
from gateway.fix.connection import Connection
from gateway.fix.message import pack
from gateway.fix.session import Session

SLICE = 200


class Resender:
    """New messages are held until it has finished, so that the peer gets all in order."""

    def __init__(self, session: Session, connection: Connection) -> None:
        self.active = False
        self._session, self._connection = session, connection
        self._next = self._last = 0
        self._scheduled = False
        self._held: list[bytes] = []
        self._held_bytes = 0

    def request(self, first: int, last: int) -> None:
        """`last` is 0 for all. A request that comes during a resend widens it."""
        newest = self._session.sequence.next_out - 1 - len(self._held)
        first, last = max(first, 1), min(last or newest, newest)
        if self.active:
            first, last = min(first, self._next), max(last, self._last)
        self._next, self._last, self.active = first, last, True
        self.proceed()

    def hold(self, raw: bytes) -> None:
        self._held.append(raw)
        self._held_bytes += len(raw)
        self._session.engine.store.commit_soon()
        self._connection.check_unread(self._held_bytes)

    def proceed(self) -> None:
        connection = self._connection
        if self._scheduled or not (self.active and connection.writable) or connection.closed.is_set():
            return
        first, last = self._next, min(self._last, self._next + SLICE - 1)
        self._next = last + 1
        for raw in self._slice(first, last):
            connection.send(raw)
        sequence = self._session.sequence
        if first <= sequence.first_unsent <= last:
            sequence.first_unsent = last + 1 if last < sequence.next_out - 1 - len(self._held) else 0
        if last >= self._last:
            self.finish()
        # One slice for each turn of the loop, however many requests come.
        self._scheduled = True
        self._session.engine.store.after_commit(self._go_on)

    def finish(self) -> None:
        for raw in self._held:
            self._connection.send(raw)
        self._held, self._held_bytes, self.active = [], 0, False

    def _go_on(self) -> None:
        self._scheduled = False
        self.proceed()

    def _slice(self, first: int, last: int) -> Iterator[bytes]:
        session = self._session
        for number, raw in session.sequence.sent(first, last):
            message = session.parse(raw)
            if session.application.may_resend(session, message):
                if first < number:
                    yield self._gap_fill(first, number)
                yield session.duplicate(message.type, number, message[tag.SENDING_TIME], message.content())
                first = number + 1
        if first <= last:
            yield self._gap_fill(first, last + 1)

    def _gap_fill(self, first: int, following: int) -> bytes:
        content = pack({tag.NEW_SEQ_NO: following, tag.GAP_FILL_FLAG: "Y"})
        return self._session.duplicate(msg_type.SEQUENCE_RESET, first, None, content)
