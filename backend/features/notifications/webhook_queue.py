"""A lease decides which server sends the next events. No transaction is open during a send."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import insert, select, update

from backend.core.backend import Backend
from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.features.events.queries import head_before, read_page
from backend.features.notifications.tables import webhook
from domain.board import Notice
from domain.events import Event, EventQuery

EVENT_TYPES = ["limit_breached", "member_halted"]
BATCH = 100
# If a server dies while it holds the lease, another takes over after this long.
LEASE = timedelta(seconds=30)
LONGEST_PAUSE_SECONDS = 30
FAILURES_BEFORE_NOTICE = 3

_STATE = select(webhook)


class Lease(NamedTuple):
    number: int
    events: list[Event]
    until: datetime
    log_id: str


def open_queue(backend: Backend, started: datetime) -> None:
    """A new webhook gets what happened from the server's start on, not the whole history."""
    with backend.writing(urgent=False) as tx:
        if tx.row(_STATE) is None:
            delivered, _ = head_before(tx, started)
            tx.execute(insert(webhook).values(id=1, delivered=delivered, busy_until=started, failures=0))


def take_lease(backend: Backend) -> Lease | None:
    with backend.reading() as session:
        if not _due(session):
            return None
    with backend.writing(urgent=False) as tx:
        if not (events := _due(tx)):
            return None
        tx.execute(update(webhook).values(turn=tx.tick, busy_until=tx.now + LEASE))
        return Lease(tx.tick, events, tx.now + LEASE, tx.head.log_id)


def release_lease(backend: Backend, lease: Lease, delivered: int | None, error: str | None) -> None:
    """Records the result, unless another server has taken over the lease."""
    with backend.writing(urgent=False) as tx:
        (state,) = tx.rows(_STATE)
        if state.turn != lease.number:
            return
        failures = 0 if error is None else 1 if delivered else state.failures + 1
        pause = min(2 ** min(failures - 1, 10), LONGEST_PAUSE_SECONDS) if failures else 0
        tx.execute(
            update(webhook).values(
                delivered=delivered or state.delivered,
                busy_until=tx.now + timedelta(seconds=pause),
                failures=failures,
                last_error=error,
            )
        )


def _due(session: Session) -> list[Event]:
    (state,) = session.rows(_STATE)
    if state.busy_until > max(session.now, session.head.at):
        return []
    return read_page(session, EventQuery(type=EVENT_TYPES, after=state.delivered, limit=BATCH)).items


@gives_notices
def webhook_fails(session: Session) -> Iterator[Notice]:
    if session.settings.webhook_url and session.caller.is_house:
        state = session.row(_STATE)
        if state and state.failures >= FAILURES_BEFORE_NOTICE:
            yield Notice(text=f"webhook fails: {state.last_error}")
