"""Listens for connections, and gives each to the session that its Logon names."""

import asyncio
import logging
import socket
import ssl
from collections import Counter
from collections.abc import Iterable

from gateway.fix import tag
from gateway.fix.connection import Connection, Engine
from gateway.fix.conversation import Conversation
from gateway.fix.guesses import Guesses
from gateway.fix.logon import WRONG_PASSWORD, refusal_of
from gateway.fix.message import Garbled, Message, printable
from gateway.fix.session import Session

log = logging.getLogger("riskdesk.gateway")

LOG_EVERY_SECONDS = 1


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.create_server((host, port), family=family, backlog=1024)
    listener.setblocking(False)
    return listener


class Acceptor:
    def __init__(self, engine: Engine, sessions: Iterable[Session]) -> None:
        self.engine = engine
        self.sessions = {(each.peer, each.settings.comp_id): each for each in sessions}
        self.waiting: dict[_Caller, None] = {}
        """Connections that have not logged on, the oldest first."""
        self.refused = 0
        self.guesses = Guesses(engine)
        self._logged_at = -float("inf")
        self._data_after = dict(tag.DATA_AFTER)
        for each in self.sessions.values():
            self._data_after |= each.settings.data_after

    async def serve(self, listener: socket.socket, tls: ssl.SSLContext | None = None) -> None:
        """asyncio's own server would hide connections until the end of their TLS handshake."""
        loop = asyncio.get_running_loop()
        try:
            while True:
                try:
                    accepted, address = await loop.sock_accept(listener)
                except OSError as error:
                    self.note_refusal("a caller", f"it could not be accepted: {error.strerror}")
                    await self.engine.clock.sleep(0.1)
                    continue
                accepted.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                # A peer may turn heartbeats off, and its dead connection would then hold its session.
                accepted.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
                caller = self.admit(address[0])
                caller.opening = loop.create_task(caller.open(accepted, tls))
                await asyncio.sleep(0)
        finally:
            listener.close()
            for caller in list(self.waiting):
                caller.connection.close("the gateway is stopping")

    def admit(self, address: str) -> "_Caller":
        """When too many wait, the address with the most loses its oldest, so a flood locks nobody out."""
        if len(self.waiting) >= self.engine.limits.connections_before_logon:
            [(busiest, _)] = Counter(each.address for each in self.waiting).most_common(1)
            oldest = next(each for each in self.waiting if each.address == busiest)
            oldest.connection.close("too many connections are waiting to log on")
        caller = _Caller(self, Connection(self.engine, self._data_after), address)
        self.waiting[caller] = None
        return caller

    def note_refusal(self, address: str, why: str) -> None:
        self.refused += 1
        now = self.engine.clock.monotonic()
        if now - self._logged_at >= LOG_EVERY_SECONDS:
            self._logged_at = now
            log.warning("Refused connection %d, from %s: %s", self.refused, address, why)


class _Caller:
    """A connection until its Logon. Whatever it sends, no session's numbers or connection change."""

    def __init__(self, acceptor: Acceptor, connection: Connection, address: str) -> None:
        self.connection, self.address, self._acceptor = connection, address, acceptor
        self.opening: asyncio.Task[None] | None = None
        connection.receiver = self
        engine = acceptor.engine
        self._timer = engine.clock.call_later(
            engine.limits.logon_seconds, lambda: connection.close("no Logon came in time")
        )

    async def open(self, accepted: socket.socket, tls: ssl.SSLContext | None) -> None:
        try:
            await asyncio.get_running_loop().connect_accepted_socket(
                lambda: self.connection, accepted, ssl=tls
            )
        except OSError as error:
            self.connection.close(f"its TLS handshake failed: {error}")

    def receive(self, message: Message) -> None:
        names = (message.get(tag.SENDER_COMP_ID, ""), message.get(tag.TARGET_COMP_ID, ""))
        session = self._acceptor.sessions.get(names)
        if session is None:
            self.connection.close(printable(f"no session from {names[0][:64]} to {names[1][:64]} is set up"))
        elif session.link:
            self.connection.close(f"{session.peer} is logged on already")
        else:
            self._log_on(message, session)

    def _log_on(self, message: Message, session: Session) -> None:
        guesses, guesser = self._acceptor.guesses, (session.settings.name, self.address)
        if guesses.must_wait(guesser):
            why: str | None = f"too many wrong passwords came from {self.address}"
        elif (why := refusal_of(message, session)) == WRONG_PASSWORD:
            guesses.note_wrong(guesser)
        if why:
            session.problem = why
            self.connection.close(f"{session.peer}: {why}")
        else:
            guesses.forget(guesser)
            self._stop_waiting()
            Conversation(session, self.connection).receive(message)

    def receive_garbled(self, garbled: Garbled) -> None:
        self.connection.close(f"its first message is garbled: {garbled}")

    def connection_writable(self) -> None:
        pass

    def connection_closed(self, why: str) -> None:
        self._stop_waiting()
        self._acceptor.note_refusal(self.address, why)
        if self.opening:
            self.opening.cancel()

    def _stop_waiting(self) -> None:
        self._timer.cancel()
        del self._acceptor.waiting[self]
