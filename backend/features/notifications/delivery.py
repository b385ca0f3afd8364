"""A lease decides which server sends to a receiver next. No transaction is open during a send."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import insert, select, update

from backend.core.backend import Backend
from backend.core.session import Session
from backend.features.events.queries import head_before
from backend.features.notifications.tables import deliveries

# If a server dies while it holds the lease, another takes over after this long.
LEASE = timedelta(seconds=30)
LONGEST_PAUSE_SECONDS = 30
FAILURES_BEFORE_NOTICE = 3

T = TypeVar("T")
# Gives what there is to send after this `seq`, or something false.
Due = Callable[[Session, int], T | None]


class Lease(NamedTuple, Generic[T]):
    receiver: str
    number: int
    due: T
    until: datetime
    log_id: str


def open_queue(backend: Backend, receiver: str, started: datetime) -> None:
    """A new receiver gets what happened from the server's start on, not the whole history."""
    with backend.reading() as session:
        if _state(session, receiver):
            return
    with backend.writing(urgent=False) as tx:
        if _state(tx, receiver) is None:
            row = {"receiver": receiver, "delivered": head_before(tx, started)[0], "busy_until": started}
            tx.execute(insert(deliveries).values(failures=0, **row))


def take_lease(backend: Backend, receiver: str, find: Due[T]) -> Lease[T] | None:
    """None if nothing is due, or if another server holds the lease."""
    with backend.reading() as session:
        state, log_id = _state(session, receiver), session.head.log_id
        if state.busy_until > max(session.now, session.head.at):
            return None
        if not (due := find(session, state.delivered)):
            return None
    with backend.writing(urgent=False) as tx:
        if _state(tx, receiver) != state:
            return None
        tx.execute(
            update(deliveries).filter_by(receiver=receiver).values(turn=tx.tick, busy_until=tx.now + LEASE)
        )
        return Lease(receiver, tx.tick, due, tx.now + LEASE, log_id)


def release_lease(
    backend: Backend, lease: Lease[Any], delivered: int | None, error: str | None, rest_seconds: int = 0
) -> None:
    """Records the result, unless another server has taken over. After a success the receiver rests."""
    with backend.writing(urgent=False) as tx:
        state = _state(tx, lease.receiver)
        if state.turn != lease.number:
            return
        failures = 0 if error is None else 1 if delivered else state.failures + 1
        pause = min(2 ** min(failures - 1, 10), LONGEST_PAUSE_SECONDS) if failures else rest_seconds
        tx.execute(
            update(deliveries)
            .filter_by(receiver=lease.receiver)
            .values(
                delivered=delivered or state.delivered,
                busy_until=tx.now + timedelta(seconds=pause),
                failures=failures,
                last_error=error,
            )
        )


def lasting_failure(session: Session, receiver: str) -> str | None:
    state = _state(session, receiver)
    return str(state.last_error) if state and state.failures >= FAILURES_BEFORE_NOTICE else None


def _state(session: Session, receiver: str) -> Any:
    return session.row(select(deliveries).filter_by(receiver=receiver))
