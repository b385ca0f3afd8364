"""One socket: bytes in become messages, and messages out wait for the store's commit."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol, cast

from gateway.fix.clock import Clock
from gateway.fix.decoder import Decoder, TooLong
from gateway.fix.message import Garbled, Message
from gateway.fix.message_log import MessageLog
from gateway.fix.settings import KIB, Limits
from gateway.fix.store import Store

# About 150 orders. Each other connection has its turn before more is read.
READ_BYTES = 32 * KIB


@dataclass(frozen=True)
class Engine:
    """What all sessions of one process share."""

    store: Store
    clock: Clock = field(default_factory=Clock)
    limits: Limits = field(default_factory=Limits)
    log: MessageLog | None = None


class Receiver(Protocol):
    def receive(self, message: Message) -> None: ...
    def receive_garbled(self, garbled: Garbled) -> None: ...
    def connection_writable(self) -> None: ...
    def connection_closed(self, why: str) -> None: ...


class Connection(asyncio.BufferedProtocol):
    receiver: Receiver

    def __init__(self, engine: Engine, data_after: Mapping[str, str]) -> None:
        self.closed = asyncio.Event()
        self.address = ""
        self.reading = self.writable = True
        self._engine = engine
        self._decoder = Decoder(engine.limits.message_bytes, data_after)
        self._buffer = memoryview(bytearray(READ_BYTES))
        self._transport: asyncio.Transport | None = None
        self._outgoing: list[bytes] = []
        self._garbled = 0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self.address = str((transport.get_extra_info("peername") or [""])[0])
        if self.closed.is_set():
            self._transport.abort()

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        if self.closed.is_set():
            return
        try:
            for found in self._decoder.feed(bytes(self._buffer[:nbytes])):
                if isinstance(found, Message):
                    self._garbled = 0
                    self.receiver.receive(found)
                else:
                    self._garbled += 1
                    self.receiver.receive_garbled(found)
                    if self._garbled >= self._engine.limits.garbled_in_a_row:
                        self.close(f"{self._garbled} garbled messages came in a row")
                if self.closed.is_set():
                    return
        except TooLong as error:
            self.close(str(error))

    def send(self, raw: bytes) -> None:
        if not self._outgoing:
            self._engine.store.after_commit(self._write)
        self._outgoing.append(raw)

    def _write(self) -> None:
        data, self._outgoing = b"".join(self._outgoing), []
        if self._transport and not self._transport.is_closing():
            self._transport.write(data)
            self.check_unread()

    def check_unread(self, held_bytes: int = 0) -> None:
        limit = self._engine.limits.unread_bytes
        if self._transport and self._transport.get_write_buffer_size() + held_bytes > limit:
            self.abort(f"it has left more than {limit:,} bytes unread")

    def set_reading(self, reading: bool) -> None:
        if reading != self.reading and self._transport and not self._transport.is_closing():
            self.reading = reading
            (self._transport.resume_reading if reading else self._transport.pause_reading)()

    def pause_writing(self) -> None:
        self.writable = False

    def resume_writing(self) -> None:
        self.writable = True
        if not self.closed.is_set():
            self.receiver.connection_writable()

    def close(self, why: str) -> None:
        """The receiver is told at once. What has been sent still goes out, if the peer takes it soon."""
        if not self.closed.is_set():
            self.closed.set()
            self._engine.store.after_commit(self._close_socket)
            self.receiver.connection_closed(why)

    def abort(self, why: str) -> None:
        self._abort()
        self.close(why)

    def _close_socket(self) -> None:
        if (transport := self._transport) and not transport.is_closing():
            transport.close()
            self._engine.clock.call_later(self._engine.limits.logout_seconds, self._abort)

    def _abort(self) -> None:
        if self._transport:
            self._transport.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        self._transport = None
        self.close(f"the connection broke: {exc}" if exc else "the peer closed the connection")
