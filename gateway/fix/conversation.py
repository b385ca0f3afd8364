"""The session protocol on one connection, from its Logon to its end."""

import logging

from gateway.fix import msg_type, tag
from gateway.fix.clock import read_timestamp
from gateway.fix.connection import Connection
from gateway.fix.gap import Gap
from gateway.fix.logon import logon_content, refusal_of
from gateway.fix.message import BEGIN_STRING, Garbled, Message, pack
from gateway.fix.rejects import BusinessReason, Problem, Reason, session_reject
from gateway.fix.resending import Resender
from gateway.fix.session import Session, State
from gateway.fix.store import StoreError
from gateway.fix.validation import problem_of

log = logging.getLogger("riskdesk.gateway")

# In heartbeat intervals of silence.
TEST_AFTER, GIVE_UP_AFTER = 1.2, 2.4
_OUT_OF_TURN = frozenset({msg_type.LOGOUT, msg_type.RESEND_REQUEST})


class Conversation:
    def __init__(self, session: Session, connection: Connection) -> None:
        self.session, self.connection = session, connection
        self.state: State = "logging_on"
        session.link = connection.receiver = self
        self._settings, self._sequence = session.settings, session.sequence
        self._clock, self._limits = session.engine.clock, session.engine.limits
        self._gap, self._resender = Gap(session), Resender(session, connection)
        self._heartbeat = self._settings.heartbeat_seconds
        self._sent_at = self._received_at = self._clock.monotonic()
        self._deadline = self._sent_at + self._limits.logon_seconds
        self._why_logging_out = ""
        self._asked_for_reset = False

    def log_on(self) -> None:
        """As the initiator."""
        self._asked_for_reset = self._settings.reset_on_logon
        unsent = self.session.reset() if self._asked_for_reset else []
        self.session.send(
            msg_type.LOGON, logon_content(self._settings, self._heartbeat, self._asked_for_reset)
        )
        self.session.send_again(unsent)

    def log_out(self, why: str, *, tell: bool = True) -> None:
        if self.state == "logging_on":
            self.connection.close(why)
        elif self.state != "logging_out":
            self._send_logout(why if tell else None)
            self.state, self._why_logging_out = "logging_out", why
            self._deadline = self._clock.monotonic() + self._limits.logout_seconds
            self._end_logon()

    def transmit(self, raw: bytes) -> None:
        self._sent_at = self._clock.monotonic()
        if self._resender.active:
            self._resender.hold(raw)
        else:
            self.connection.send(raw)

    def tick(self) -> None:
        now = self._clock.monotonic()
        if self.state in ("logging_on", "logging_out"):
            if now >= self._deadline:
                self.connection.close("no Logon came in time")
            return
        if not self.connection.reading:
            self._received_at = now
        silence = (now - self._received_at) / self._heartbeat if self._heartbeat else 0
        if silence >= GIVE_UP_AFTER:
            self.connection.close(f"it has been silent for {now - self._received_at:.0f} seconds")
        elif self._gap.stalled_seconds(now) > GIVE_UP_AFTER * (self._heartbeat or 30):
            self.log_out(f"Message {self._sequence.next_in} was not resent")
        elif self.state == "up" and silence >= TEST_AFTER:
            self.state = "silent"
            self.session.send(msg_type.TEST_REQUEST, pack({tag.TEST_REQ_ID: "TEST"}))
        elif self.state == "up" and self._heartbeat and now - self._sent_at >= self._heartbeat:
            self.session.send(msg_type.HEARTBEAT)

    def receive(self, message: Message) -> None:
        session = self.session
        session.messages_in += 1
        session.last_message_at = now = self._clock.now()
        self._received_at = self._clock.monotonic()
        if self.state == "silent":
            self.state = "up"
        if session.engine.log:
            session.engine.log.received(message.raw)
        session.engine.store.commit_soon()
        number = message.number(tag.MSG_SEQ_NUM)
        if message[tag.BEGIN_STRING] != BEGIN_STRING:
            self.log_out(f"BeginString must be {BEGIN_STRING}")
        elif number is None:
            self.log_out("MsgSeqNum is missing or not a number")
        elif self.state == "logging_on" or message.type == msg_type.LOGON:
            self._logon(message, number)
        elif problem := self._fatal_problem(message, now):
            self._reject(message, number, problem)
            self.log_out(str(problem), tell=False)
        else:
            self._take(message, number)
        if self._gap.early:
            self._take_early()

    def receive_garbled(self, garbled: Garbled) -> None:
        self.session.garbled += 1
        if self.state == "logging_on":
            self.connection.close(f"its first message is garbled: {garbled}")
        elif self.session.garbled.bit_count() == 1:
            log.warning(
                "%s: garbled message %d is ignored: %s", self.session.peer, self.session.garbled, garbled
            )

    def connection_writable(self) -> None:
        self._resender.proceed()

    def connection_closed(self, why: str) -> None:
        self.session.link = None
        self.session.note_problem(self._why_logging_out or why)
        self._end_logon()

    def _logon(self, message: Message, number: int) -> None:
        session, settings, first = self.session, self._settings, self.state == "logging_on"
        reset = message.get(tag.RESET_SEQ_NUM_FLAG) == "Y"
        if why := refusal_of(message, session):
            self.connection.close(why)
            return
        if not first and (not reset or self.state == "logging_out"):
            self.log_out("A Logon came during the session")
            return
        answering = not (first and settings.initiator) or (reset and not self._asked_for_reset)
        unsent = []
        if answering and (reset or settings.reset_on_logon):
            self._gap, self._resender = Gap(session), Resender(session, self.connection)
            # Whatever the application sends on hearing of the reset must not go ahead of our Logon.
            session.logged_on = False
            unsent = session.reset()
            session.logged_on = not first
        if number < self._sequence.next_in:
            self._too_low(number)
            session.send_again(unsent)
            return
        if not settings.initiator:
            self._heartbeat = int(message[tag.HEART_BT_INT])
        if answering:
            session.send(msg_type.LOGON, logon_content(settings, self._heartbeat, reset))
        self.state, session.logged_on, session.problem = "up", True, None
        log.info("%s is up, from %s", session.peer, self.connection.address)
        self._use_number(number)
        session.send_again(unsent)
        session.application.on_logon(session)

    def _fatal_problem(self, message: Message, now: float) -> Problem | None:
        """A field that is missing or empty is left to validation, and does not end the session."""
        us, peer = self._settings.comp_id, self._settings.peer_comp_id
        if (message.get(tag.SENDER_COMP_ID) or peer) != peer or (message.get(tag.TARGET_COMP_ID) or us) != us:
            return Problem(Reason.COMP_ID_PROBLEM)
        if time := message.get(tag.SENDING_TIME):
            sent = read_timestamp(time)
            if sent is None or abs(sent - now) > self._limits.clock_difference_seconds:
                return Problem(Reason.SENDING_TIME_PROBLEM)
            if (
                tag.ORIG_SENDING_TIME in message
                and (read_timestamp(message[tag.ORIG_SENDING_TIME]) or 0) > sent
            ):
                return Problem(Reason.SENDING_TIME_PROBLEM)
        return None

    def _take(self, message: Message, number: int) -> None:
        kind, expected = message.type, self._sequence.next_in
        any_time = kind in _OUT_OF_TURN or (
            kind == msg_type.SEQUENCE_RESET and message.get(tag.GAP_FILL_FLAG) != "Y"
        )
        if number == expected or any_time:
            if problem := problem_of(message, self._settings.dictionary):
                self._reject(message, number, problem)
            elif kind in msg_type.ADMIN:
                self._admin(message, number)
            else:
                self._sequence.next_in += 1
                self._deliver(message)
        elif number > expected:
            self._gap.hold(number, message.raw)
        elif message.get(tag.POSS_DUP_FLAG) != "Y":
            self._too_low(number)
        elif tag.ORIG_SENDING_TIME not in message and kind != msg_type.SEQUENCE_RESET:
            self._reject(message, number, Problem(Reason.REQUIRED_TAG_MISSING, tag.ORIG_SENDING_TIME))

    def _take_early(self) -> None:
        while not self.connection.closed.is_set() and (raw := self._gap.take_next()) is not None:
            if raw:
                self._take(self.session.parse(raw), self._sequence.next_in)
            else:
                self._sequence.next_in += 1

    def _admin(self, message: Message, number: int) -> None:
        kind = message.type
        if kind == msg_type.SEQUENCE_RESET:
            self._sequence_reset(message, number)
        elif kind == msg_type.LOGOUT:
            self._sequence.next_in += number == self._sequence.next_in
            if self.state != "logging_out":
                self._send_logout(None)
            text = message.text()
            self.connection.close(f"it logged out: {text}" if text else "it logged out")
        else:
            if kind == msg_type.RESEND_REQUEST:
                self._resender.request(int(message[tag.BEGIN_SEQ_NO]), int(message[tag.END_SEQ_NO]))
            self._use_number(number)
            if kind == msg_type.TEST_REQUEST:
                self.session.send(msg_type.HEARTBEAT, pack({tag.TEST_REQ_ID: message[tag.TEST_REQ_ID]}))
            elif kind == msg_type.REJECT:
                self._deliver(message)

    def _sequence_reset(self, message: Message, number: int) -> None:
        following, gap_fill = int(message[tag.NEW_SEQ_NO]), message.get(tag.GAP_FILL_FLAG) == "Y"
        if following < self._sequence.next_in + gap_fill:
            self._reject(message, number, Problem(Reason.VALUE_OUT_OF_RANGE))
            return
        if not gap_fill:
            log.warning("%s moved its sequence number on to %d", self.session.peer, following)
        self._sequence.next_in = following
        self._gap.drop_passed()

    def _deliver(self, message: Message) -> None:
        try:
            self.session.application.on_message(self.session, message)
        except StoreError:
            raise
        except Exception:
            # Otherwise the message would come again after each reconnection, and block the session for good.
            log.exception("%s: message %s could not be handled", self.session.peer, message[tag.MSG_SEQ_NUM])
            self.session.reject(message, BusinessReason.OTHER, "internal_error: see the gateway's log")

    def _use_number(self, number: int) -> None:
        """For a message that is acted on whether or not it is the next."""
        if number == self._sequence.next_in:
            self._sequence.next_in += 1
        elif number > self._sequence.next_in:
            self._gap.hold(number, b"")

    def _reject(self, message: Message, number: int, problem: Problem) -> None:
        self._sequence.next_in += number == self._sequence.next_in
        self.session.send(msg_type.REJECT, session_reject(message, problem))
        self.session.application.on_invalid(self.session, message, problem)

    def _too_low(self, number: int) -> None:
        why = f"MsgSeqNum too low, expecting {self._sequence.next_in} but received {number}"
        if self.state != "logging_out":
            self._send_logout(why)
        self.connection.close(why)

    def _send_logout(self, text: str | None) -> None:
        self._resender.finish()
        self.session.send(msg_type.LOGOUT, pack({tag.TEXT: text}))

    def _end_logon(self) -> None:
        if self.session.logged_on:
            self.session.logged_on = False
            self.session.application.on_logout(self.session)
