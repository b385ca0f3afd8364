"""One write: state and events change together, or not at all."""

import math
import secrets
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

from sqlalchemy import Connection, Executable, Table, insert, select, text, update

from backend.core import hash_chain
from backend.core.resources import Resources
from backend.core.session import SYSTEM, Party, Session
from backend.db import server_lock
from backend.db.prepared import Prepared
from backend.db.tables import events, head, members, open_alerts, revisions
from domain.base import HOUSE
from domain.commands import Consequences
from domain.errors import Conflict
from domain.events import EVERYONE, Event, EventDraft
from domain.identity import Caller

CHANNEL = "riskdesk_events"

# Asking PostgreSQL for the urgent writers of other servers takes a round trip.
ASK_OTHER_SERVERS_SECONDS = 0.005
ITEMS_BETWEEN_YIELDS = 50
# A write that cannot be split yields for this long. After that it goes through, or it might never do so.
YIELD_SECONDS = 3

T = TypeVar("T")

_MOVE_HEAD = Prepared(update(head))
_ADD_EVENTS, _ADD_ALERTS, _NOTIFY = insert(events), insert(open_alerts), text(f"NOTIFY {CHANNEL}")


@cache
def _upsert(dialect: str, table: Table, names: tuple[str, ...]) -> Executable:
    inserting = import_module(f"sqlalchemy.dialects.{dialect}").insert(table)
    key = [column.name for column in table.primary_key]
    changes = {name: inserting.excluded[name] for name in names if name not in key}
    statement: Executable = (
        inserting.on_conflict_do_update(index_elements=key, set_=changes)
        if changes
        else inserting.on_conflict_do_nothing()
    )
    return statement


def readable_drafts(caller: Caller, recorded: Sequence[Event]) -> list[EventDraft]:
    return [
        EventDraft(**{name: getattr(event, name) for name in EventDraft.model_fields})
        for event in recorded
        if hash_chain.may_read(caller, event)
    ]


class Preempted(Exception):
    """An urgent writer waits for the lock. Roll back, and try again after it."""


class Transaction(Session):
    """A write. While it holds the write lock, nothing that it has read can change."""

    def __init__(self, resources: Resources, connection: Connection, caller: Caller, head: Any) -> None:
        super().__init__(resources, connection, caller)
        self.head = head
        # Time never runs backwards in the log, even if a server's clock does.
        self.now = max(self.now, self.head.at)
        self.tick: int = self.head.tick + 1
        self.approved_by: str | None = None
        self.expected_version: int | None = None
        self.events: list[Event] = []
        self.warnings: list[str] = []
        # JSON values for the caller, beyond the events: counts, a new ID, a draft's difference.
        self.result: dict[str, Any] = {}
        self.secrets: dict[str, str] = {}
        # True in a preview or a request, whose writes are rolled back. Slow writes may then be left out.
        self.is_preview = False
        # Types of events that a staged command may queue like routine ones, although they warn or alert.
        self.deferrable: set[str] = set()
        self.head_changes: dict[str, Any] = {}
        self.yields_until = math.inf
        self._reacted = 0
        self._asked_at = time.monotonic()

    def execute(self, statement: Executable, rows: Sequence[Mapping[str, Any]] | None = None) -> None:
        """With `rows`, the statement runs once for each row."""
        if rows is None or rows:
            self.connection.execute(statement, rows)

    def upsert(self, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
        """Insert rows, or replace the given columns of those whose primary key exists."""
        if rows:
            self.execute(_upsert(self.connection.dialect.name, table, tuple(rows[0])), rows)

    def find_member(self, member: str) -> Party | None:
        """Several features react to a stop, and each looks its member up."""
        key = (Party, member, self.revision("members"))
        if key not in self.memory:
            self.memory[key] = super().find_member(member)
        party: Party | None = self.memory[key]
        return party

    def touch(self, topic: str, token: str | None = None) -> str:
        """Tell every server that what it has cached for this topic is out of date."""
        token = self._revisions[topic] = token or secrets.token_hex(8)
        self.upsert(revisions, [{"topic": topic, "token": token}])
        return token

    def emit(self, event: EventDraft) -> int:
        """Record an event. Its `seq`, which is returned, is the new version of what it changed."""
        audience = self._usual_audience(event.member) if event.audience is None else event.audience
        audience = tuple(dict.fromkeys(reader for reader in audience if reader != HOUSE))
        audience = (EVERYONE,) if EVERYONE in audience else audience
        if len(audience) > 2:
            raise ValueError(f"an event has two readers at most, not {audience}")
        user = None if self.caller is SYSTEM else self.caller.user
        return self.append(
            vars(event) | {"audience": audience, "user": user, "approved_by": self.approved_by}
        )

    def append(self, fields: dict[str, Any]) -> int:
        """Record an event whose audience and users are known already."""
        seq: int = self.head.seq + len(self.events) + 1
        self.events.append(Event.model_validate(fields | {"seq": seq, "at": self.now}))
        return seq

    def under_lock(self, step: Callable[["Transaction"], None]) -> None:
        """For the part of a heavy handler that needs the present state. Staging puts it off to the commit."""
        step(self)

    def before_lock(self, step: Callable[["Writing"], None]) -> None:
        """For writes that nobody sees yet. Staging runs it before the commit, with short transactions of
        its own, so what it writes stays behind if the command then fails."""
        step(lambda: nullcontext(self))

    def yield_to_urgent(self) -> None:
        """Raises `Preempted` if an urgent writer waits, on this server or another. Call it in long loops."""
        if time.monotonic() >= self.yields_until:
            return
        database = self.resources.database
        if database.write_lock.urgent_is_waiting():
            raise Preempted
        if not database.is_sqlite and time.monotonic() - self._asked_at > ASK_OTHER_SERVERS_SECONDS:
            if server_lock.urgent_is_waiting(self.connection):
                raise Preempted
            self._asked_at = time.monotonic()

    def yielding(self, items: Iterable[T]) -> Iterator[T]:
        """The items, with a call of `yield_to_urgent` every so often."""
        for number, item in enumerate(items, 1):
            if number % ITEMS_BETWEEN_YIELDS == 0:
                self.yield_to_urgent()
            yield item

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def check_version(self, current: int) -> None:
        """Refuse if the command expected another version. What does not exist has version 0."""
        if self.expected_version in (None, current):
            return
        row = self.row(select(events).where(events.c.seq == current, hash_chain.readable_by(self.caller)))
        change = f" {row.text} ({row.requested_by or 'system'})." if row else ""
        message = f"It has {'changed' if current else 'been deleted'} since you looked.{change}"
        raise Conflict("stale_version", message, expected=self.expected_version, actual=current)

    def react(self) -> None:
        """Let other features act on the events so far, and on those that they add."""
        while self._reacted < len(self.events):
            event = self.events[self._reacted]
            self._reacted += 1
            for reaction in self.resources.registry.reactions.get(event.type, ()):
                reaction(self, event)

    def consequences(self) -> Consequences:
        """The events, warnings and result so far, without the events that the caller may not read."""
        self.react()
        events = readable_drafts(self.caller, self.events)
        return Consequences(events=events, warnings=self.warnings, result=self.result)

    def commit(self) -> None:
        self.react()
        changes = self.head_changes | {"tick": self.tick, "at": self.now}
        if self.events:
            changes |= {"seq": self.events[-1].seq, "hash": self._write_events()}
        _MOVE_HEAD.run(self.connection, **changes)
        self.connection.commit()

    def _write_events(self) -> str:
        rows, previous = [], str(self.head.hash)
        for event in self.events:
            rows.append(hash_chain.to_row(event, previous))
            previous = rows[-1]["hash"]
        self.execute(_ADD_EVENTS, rows)
        alerts = [
            {"organisation": reader, "seq": event.seq}
            for event in self.events
            if event.alert
            for reader in self._alerted(event)
        ]
        self.execute(_ADD_ALERTS, alerts)
        if not self.resources.database.is_sqlite:
            self.execute(_NOTIFY)
        return previous

    def _alerted(self, event: Event) -> list[str]:
        if EVERYONE in (event.audience or ()):
            return [HOUSE, *self.connection.scalars(select(members.c.id))]
        return [HOUSE, *(event.audience or ())]

    def _usual_audience(self, member: str | None) -> tuple[str, ...]:
        party = self.find_member(member) if member else None
        return tuple(filter(None, (party.id, party.clearer))) if party else ()


# Opens a write.
Writing = Callable[[], AbstractContextManager[Transaction]]


def retry_after_urgent(writing: Writing, act: Callable[[Transaction], T]) -> T:
    """Runs `act` in one write, and from its start again each time that it has yielded."""
    until = time.monotonic() + YIELD_SECONDS
    while True:
        with suppress(Preempted), writing() as tx:
            tx.yields_until = until
            return act(tx)
