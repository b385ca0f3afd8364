"""Pages of events, as far as the caller may see them."""

from collections.abc import Collection
from datetime import datetime
from functools import lru_cache

from sqlalchemy import ColumnElement, Select, func, select

from backend.core import hash_chain
from backend.core.session import Session
from backend.db.tables import events, open_alerts
from domain.errors import Conflict
from domain.events import Event, EventFilter, EventPage, EventQuery
from domain.log_id import last_shared

LISTED_ALERTS = 1_000


def read_page(session: Session, query: EventQuery) -> EventPage:
    check_cursor(session, query.after, query.log_id)
    last, log_id = session.head.seq, session.head.log_id
    backwards = query.latest or query.before is not None
    if query.after == last:
        return EventPage(items=[], next=last, log_id=log_id)
    # Bounded by the head, so that `next` never skips an event that was not read.
    newest = last if query.before is None else min(query.before - 1, last)
    statement = (
        select(events)
        .where(events.c.seq > query.after, events.c.seq <= newest, *conditions(session, query))
        .order_by(events.c.seq.desc() if backwards else events.c.seq)
        .limit(query.limit)
    )
    items = [hash_chain.from_row(row) for row in session.rows(statement)]
    full = len(items) == query.limit
    if backwards:
        previous = items[-1].seq if full else None
        return EventPage(items=items[::-1], next=max(newest, query.after), previous=previous, log_id=log_id)
    return EventPage(items=items, next=items[-1].seq if full else last, log_id=log_id)


def check_cursor(session: Session, after: int, log_id: str | None) -> None:
    """Refuses a cursor from before a restore, with which a reader would skip events in silence."""
    head = session.head
    if after > head.seq or (log_id and log_id != head.log_id):
        shared = min(after, last_shared(head.log_id, log_id, head.seq))
        message = f"The database was restored from a backup. Read the events again after number {shared}."
        raise Conflict("log_restored", message, log_id=head.log_id, next=shared)


def find_events(session: Session, *more: ColumnElement[bool], **wanted: object) -> list[Event]:
    """All that match the fields of an `EventFilter`, oldest first."""
    statement = select(events).where(*conditions(session, EventFilter.model_validate(wanted)), *more)
    return [hash_chain.from_row(row) for row in session.rows(statement.order_by(events.c.seq))]


def head_before(session: Session, moment: datetime) -> tuple[int, str]:
    """The `seq` and hash of the last event before this moment."""
    earlier = select(events.c.seq, events.c.hash).where(events.c.at < moment)
    row = session.row(earlier.order_by(events.c.at.desc(), events.c.seq.desc()).limit(1))
    return (row.seq, row.hash) if row else (0, hash_chain.GENESIS)


def open_alerts_of(session: Session) -> tuple[list[int], int]:
    """The `seq` of the caller's newest open alerts, and the total number of them."""
    newest = _newest_alerts(frozenset(session.caller.stands_for), LISTED_ALERTS)
    seqs = list(session.connection.scalars(newest))
    if len(seqs) < LISTED_ALERTS:
        return seqs, len(seqs)
    return seqs, session.scalar(
        select(func.count()).select_from(_open_alerts(session.caller.stands_for).subquery())
    )


@lru_cache(maxsize=1_024)
def _newest_alerts(organisations: frozenset[str], limit: int) -> Select[int]:
    return _open_alerts(organisations).order_by(open_alerts.c.seq.desc()).limit(limit)


def _open_alerts(organisations: Collection[str]) -> Select[int]:
    """The administrators of a one-firm installation stand for the house too, and have its alerts."""
    return select(open_alerts.c.seq).where(open_alerts.c.organisation.in_(organisations)).distinct()


def conditions(session: Session, wanted: EventFilter) -> list[ColumnElement[bool]]:
    found = [hash_chain.readable_by(session.caller)]
    if wanted.member:
        found.append(events.c.member == wanted.member)
    if wanted.severity:
        found.append(events.c.severity.in_(wanted.severity.and_worse()))
    if wanted.type:
        found.append(events.c.type.in_(wanted.type))
    if wanted.since:
        found.append(events.c.at >= wanted.since)
    if wanted.until:
        found.append(events.c.at <= wanted.until)
    if wanted.text:
        searched = func.coalesce(events.c.member, "") + " " + events.c.type + " " + events.c.text
        found.append(searched.icontains(wanted.text, autoescape=True))
    if wanted.unacknowledged:
        found.append(events.c.seq.in_(_open_alerts(session.caller.stands_for)))
    return found
