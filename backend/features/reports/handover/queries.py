"""Each organisation has its own shifts. A shift runs from one acceptance to the next."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import bindparam, func, select

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.db.tables import HALTED_OR_SLOWED, events
from backend.features.approvals import requests
from backend.features.arp.queries import member_views
from backend.features.events.queries import conditions, head_before, open_alerts_of, read_page
from backend.features.reports.documentation.queries import tasks
from backend.features.reports.handover.tables import handovers
from domain.board import Notice
from domain.events import EventQuery, Severity
from domain.handover import Handover, Note
from domain.reports import RISK_EVENT_TYPES

FIRST_SHIFT = timedelta(hours=12)
LISTED_ALERTS, LISTED_CHANGES = 50, 200

_OWN = handovers.c.organisation == bindparam("organisation")
_ACCEPTANCES = (
    select(handovers.c.seq).where(_OWN, handovers.c.note.is_(None)).order_by(handovers.c.seq.desc())
)
_LAST_BUT_ONE = _ACCEPTANCES.offset(1).limit(1).correlate(None).scalar_subquery()
_TWO_SHIFTS = (
    select(handovers).where(_OWN, handovers.c.seq > func.coalesce(_LAST_BUT_ONE, 0)).order_by(handovers.c.seq)
)


@dataclass
class Shift:
    notes: list[Note]
    earlier_notes: list[Note]
    version: int = 0
    accepted_seq: int | None = None
    accepted_at: datetime | None = None
    accepted_by: str | None = None


def current_shift(session: Session) -> Shift:
    shift = Shift([], [])
    for row in session.rows(_TWO_SHIFTS, organisation=session.caller.organisation):
        if row.note is None:
            shift = Shift([], shift.notes, row.seq, row.seq, row.at, row.user_id)
        else:
            shift.notes.append(Note(at=row.at, user=row.user_id, text=row.note))
            shift.version = row.seq
    return shift


def handover(session: Session) -> Handover:
    shift = current_shift(session)
    since = shift.accepted_at or session.now - FIRST_SHIFT
    after = shift.accepted_seq or head_before(session, since)[0]
    changes = EventQuery(type=RISK_EVENT_TYPES, after=after, latest=True, limit=LISTED_CHANGES)
    restricted = member_views(session, HALTED_OR_SLOWED)
    return Handover(
        organisation=session.caller.organisation,
        now=session.now,
        version=shift.version,
        since=since,
        accepted_by=shift.accepted_by,
        notes=shift.notes,
        earlier_notes=shift.earlier_notes,
        halted=[member for member in restricted if member.status == "HALT"],
        slowed=[member for member in restricted if member.delay_ms],
        alerts=read_page(session, EventQuery(unacknowledged=True, latest=True, limit=LISTED_ALERTS)).items,
        alert_count=open_alerts_of(session)[1],
        requests=requests.pending(session),
        documentation=tasks(session),
        changes=read_page(session, changes).items,
        change_count=session.scalar(
            select(func.count()).where(events.c.seq > after, *conditions(session, changes))
        ),
    )


@gives_notices
def handover_waits(session: Session) -> Iterator[Notice]:
    if any(note.user != session.caller.user for note in current_shift(session).notes):
        yield Notice(text="handover note", severity=Severity.INFO, command="handover")
