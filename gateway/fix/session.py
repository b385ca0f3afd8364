"""A FIX session, as an application sees it. It outlasts its connections, and the process."""

import logging
from typing import Literal, Protocol

from gateway.fix import msg_type
from gateway.fix.clock import Repeating, timestamp
from gateway.fix.connection import Connection, Engine
from gateway.fix.message import Message, frame, parse
from gateway.fix.rejects import BusinessReason, Problem, business_reject
from gateway.fix.sequence import Sequence
from gateway.fix.settings import SessionSettings

log = logging.getLogger("riskdesk.gateway")

State = Literal["down", "logging_on", "up", "silent", "logging_out"]
TICK_SECONDS = 0.1


class Application:
    """What it writes to the store and sends is committed together with the message that it was given."""

    def on_message(self, session: "Session", message: Message) -> None:
        """Each application message and each Reject, once and in order."""

    def on_invalid(self, session: "Session", message: Message, problem: Problem) -> None:
        """The session has answered this message with a Reject."""

    def on_logon(self, session: "Session") -> None:
        pass

    def on_logout(self, session: "Session") -> None:
        """Also when the connection is lost."""

    def on_reset(self, session: "Session") -> None:
        """Sequence numbers have started again, so nothing from before will be resent in either direction."""

    def may_resend(self, session: "Session", message: Message) -> bool:
        """If not, its number is filled as a gap."""
        return True


class Link(Protocol):
    """What a session needs of the `Conversation` on its present connection."""

    connection: Connection
    state: State

    def transmit(self, raw: bytes) -> None: ...
    def tick(self) -> None: ...
    def log_out(self, why: str) -> None: ...


class Session:
    def __init__(
        self, engine: Engine, settings: SessionSettings, application: Application | None = None
    ) -> None:
        self.engine, self.settings, self.application = engine, settings, application or Application()
        self.day = settings.day(engine.clock.now())
        self.peer = settings.peer_comp_id
        self.sequence = Sequence(engine.store, settings.name, engine.clock.now())
        self.link: Link | None = None
        self.logged_on = False
        self.messages_in = self.messages_out = self.garbled = 0
        self.last_message_at: float | None = None
        self.problem: str | None = None
        """Why the last connection ended, or could not be made."""
        self._sender = f"49={settings.comp_id}\x0152="
        self._target = f"\x0156={settings.peer_comp_id}\x01"
        self._timer = Repeating(engine.clock, TICK_SECONDS, self._tick)

    @property
    def state(self) -> State:
        return self.link.state if self.link else "down"

    def send(self, kind: str, content: str = "") -> None:
        """`content` is any further header fields, then the body. A peer that is away gets it by a resend."""
        sequence, engine = self.sequence, self.engine
        number, now = sequence.next_out, engine.clock.now()
        sequence.next_out += 1
        time = timestamp(now)
        raw = frame(f"35={kind}\x0134={number}\x01{self._sender}{time}{self._target}{content}")
        self.messages_out += 1
        if engine.log:
            engine.log.add(time, "out", raw)
        admin = kind in msg_type.ADMIN
        if not admin:
            sequence.keep(number, now, raw)
        if self.link and (admin or self.logged_on):
            self.link.transmit(raw)
        else:
            sequence.first_unsent = sequence.first_unsent or number
            engine.store.commit_soon()

    def duplicate(self, kind: str, number: int, first_sent: str | None, content: str) -> bytes:
        """A message with PossDupFlag, under a number that has been used."""
        time = timestamp(self.engine.clock.now())
        header = f"34={number}\x0143=Y\x01{self._sender}{time}{self._target}122={first_sent or time}\x01"
        raw = frame(f"35={kind}\x01{header}{content}")
        if self.engine.log:
            self.engine.log.add(time, "out", raw)
        return raw

    def reject(self, message: Message, reason: BusinessReason, text: str) -> None:
        self.send(msg_type.BUSINESS_REJECT, business_reject(message, reason, text))

    def parse(self, raw: bytes) -> Message:
        return parse(raw, self.settings.data_after)

    def sent_message(self, number: int) -> Message | None:
        found = self.sequence.sent(number, number)
        return self.parse(found[0][1]) if found else None

    def reset(self) -> list[Message]:
        """Start both numbers again. Returns what the peer has never been sent, for `send_again`."""
        unsent = self.sequence.reset(self.engine.clock.now())
        self.application.on_reset(self)
        return [self.parse(raw) for raw in unsent]

    def send_again(self, messages: list[Message]) -> None:
        for message in messages:
            if self.application.may_resend(self, message):
                self.send(message.type, message.content())

    def note_problem(self, why: str) -> None:
        if why != self.problem:
            log.warning("%s is down: %s", self.peer, why)
        self.problem = why

    def close(self) -> None:
        """Drop the connection without a word to the peer or the application."""
        self._timer.cancel()
        self.application = Application()
        if self.link:
            self.link.connection.abort("the gateway is stopping")

    def _tick(self) -> None:
        if self.link:
            self.link.tick()
        self.day = self.settings.day(self.engine.clock.now())
        if self.settings.reset_at and self.settings.day(self.sequence.started_at) < self.day:
            if self.link:
                self.link.log_out("Daily reset of sequence numbers")
            else:
                self.send_again(self.reset())
