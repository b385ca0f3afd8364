"""Runs a heavy command without holding the write lock for long.

The handler runs on a snapshot, where nobody sees what it writes. One short write then copies the changed
rows into the database. If another writer has touched the same rows meanwhile, the command is staged again.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from secrets import token_hex
from typing import Any

from sqlalchemy import Connection

from backend.core.backend import Backend
from backend.core.event_queue import SLICE, log_queued_events, queue_rows
from backend.core.pipeline import apply
from backend.core.session import Session
from backend.core.transaction import Transaction, Writing, readable_drafts, retry_after_urgent
from backend.db.row_changes import RowChanges, RowsChanged
from backend.db.tables import queued_events
from domain.bulk import in_bulk
from domain.commands import Command, Outcome
from domain.errors import Conflict, Unavailable
from domain.events import Event, EventDraft, Severity
from domain.identity import Caller
from domain.money import counted

ATTEMPTS = 5
# These change with every stop and figure. A change to the same member shows in its row instead.
_BUSY_TOPICS = {"members", "figures"}

# Applies the command to the transaction that it is given.
Run = Callable[[Transaction], None]


class StagedTransaction(Transaction):
    """The handler's transaction on the snapshot. Afterwards it holds what the handler has done."""

    def __init__(self, backend: Backend, connection: Connection, caller: Caller, head: Any) -> None:
        super().__init__(backend, connection, caller, head)
        self.changed_rows: list[RowChanges] = []
        self.queued: list[Event] = []
        self.early_steps: list[Callable[[Writing], None]] = []
        self._steps: list[Run] = []
        self._seen = {"roster": super().revision("roster")}
        self._touched: dict[str, str] = {}

    def revision(self, topic: str) -> str:
        revision = super().revision(topic)
        self._seen.setdefault(topic, revision)
        return revision

    def touch(self, topic: str, token: str | None = None) -> str:
        self.revision(topic)
        self._touched[topic] = self._revisions[topic] = token or token_hex(8)
        return self._touched[topic]

    def emit(self, event: EventDraft) -> int:
        """The real `seq` is not known yet. This one is above every version so far, and below all later."""
        super().emit(event)
        return int(self.head.seq) + 1

    def before_lock(self, step: Callable[[Writing], None]) -> None:
        self.early_steps.append(step)

    def under_lock(self, step: Run) -> None:
        self._steps.append(step)

    def queue_routine_events(self, command: Command) -> None:
        """Alerts that are not `deferrable`, and events that others react to, are written with the commit."""
        reactions = self.resources.registry.reactions
        routine = [
            each
            for each in self.events
            if each.type in self.deferrable or (each.severity == Severity.INFO and not each.alert)
        ]
        routine = [each for each in routine if each.type not in reactions]
        if len(routine) <= SLICE:
            return
        self.queued, seqs = routine, {each.seq for each in routine}
        others = [each for each in self.events if each.seq not in seqs]
        self.execute(queued_events.insert(), queue_rows(routine, self.head.seq))
        self.events = []
        text = f"{command.describe()}: done. {counted(len(routine), 'event')} of it follow."
        self.emit(EventDraft(type="import_applied", text=text, audience=(self.caller.organisation,)))
        self.events += others

    def copy_into(self, tx: Transaction) -> None:
        seen = {topic: revision for topic, revision in self._seen.items() if topic not in _BUSY_TOPICS}
        if tx.head.business_day != self.head.business_day or seen != {
            each: tx.revision(each) for each in seen
        }:
            raise RowsChanged
        for changes in self.changed_rows:
            changes.write(tx.connection, tx.tick, tx.yield_to_urgent)
        for topic, token in self._touched.items():
            # What was cached under the handler's own token stays valid, unless others have changed it too.
            tx.touch(topic, None if topic in _BUSY_TOPICS else token)
        if "roster_tick" in self.head_changes:
            tx.head_changes["roster_tick"] = tx.tick
        for event in self.events:
            tx.append(vars(event))
        tx.warnings += self.warnings
        tx.result |= self.result
        tx.secrets |= self.secrets
        for step in self._steps:
            tx.yield_to_urgent()
            step(tx)


def is_heavy(session: Session, command: Command) -> bool:
    when = session.resources.registry.commands[command.type].is_heavy
    return when is not None and when(session, command)


def run_staged(
    backend: Backend,
    command: Command,
    requester: Caller,
    approver: str | None,
    writing: Writing,
    act: Callable[[Run, Transaction], Outcome],
) -> Outcome:
    """`act` runs under the lock. It checks the rights again, and then calls the `Run` that it is given."""
    for _ in range(ATTEMPTS):
        with suppress(RowsChanged):
            staged = _stage(backend, command, requester, approver)
            # Only now, because SQLite cannot move writes out of its log while an older snapshot is open.
            for step in staged.early_steps:
                step(partial(backend.writing, urgent=False))
            outcome = retry_after_urgent(writing, partial(act, staged.copy_into))
            # The command is done by now. If this fails, the periodic job logs its events.
            with suppress(Unavailable):
                log_queued_events(backend)
            events = outcome.events + readable_drafts(requester, staged.queued)
            return outcome.model_copy(update={"events": events})
    raise Conflict("changed_meanwhile", "What this would change keeps changing. Nothing was done; try again.")


@in_bulk()
def _stage(backend: Backend, command: Command, requester: Caller, approver: str | None) -> StagedTransaction:
    with backend.scratch() as (connection, scratch, head):
        staged = StagedTransaction(backend, connection, requester, head)
        staged.approved_by = approver
        apply(staged, command)
        staged.queue_routine_events(command)
        staged.changed_rows = scratch.changes()
    return staged
