"""Only the CM that made a stop and the house see its documentation, even after the NCM has moved."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Row, bindparam, func, select, true

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.db.tables import events
from backend.features.events.queries import find_events
from backend.features.pretrade.cancels import counts_of_deletion
from backend.features.reports.documentation.tables import documentation
from domain.board import Notice
from domain.calendar import business_day
from domain.documentation import Act, Documentation, DocumentationTask, Statement
from domain.errors import NotFound
from domain.events import Event, Severity
from domain.money import counted

LISTED = 1_000

_OPEN = documentation.c.completed_at.is_(None)
_DUE = select(func.count(), func.min(documentation.c.due_on)).where(
    documentation.c.clearer == bindparam("clearer"), _OPEN
)

Rows = Sequence[Row[*tuple[Any, ...]]]


def tasks(session: Session, *, include_done: bool = False) -> list[DocumentationTask]:
    """The open ones first, and within each kind the newest first."""
    statement = (
        select(*(column for column in documentation.c if column is not documentation.c.standing))
        .where(_in_view(session), true() if include_done else _OPEN)
        .order_by(_OPEN.desc(), documentation.c.stop.desc())
    )
    rows = session.rows(statement.limit(LISTED))
    log = _events(session, rows, "stop", "revocation")
    return [_task(session, row, log) for row in rows]


def find(session: Session, stop: int) -> Documentation:
    row = session.row(select(documentation).where(documentation.c.stop == stop, _in_view(session)))
    if row is None:
        raise NotFound("documentation_not_found", f"There is no documentation of stop {stop}.", field="stop")
    log = _events(session, [row], "stop", "revocation", "deletion", "statement")
    deletion = log[row.deletion].detail if row.deletion else {}
    cancels = counts_of_deletion(session, row.deletion) if row.deletion else None
    written = log.get(row.statement)
    return Documentation(
        **vars(_task(session, row, log)),
        standing=row.standing,
        on_behalf=bool(log[row.stop].detail["on_behalf_of"]),
        deleted_orders=deletion.get("order_ids", []),
        deleted_lots=deletion.get("lots", 0),
        cancels=cancels if cancels and cancels.deleted else None,
        statement=Statement(**written.after or {}, written=_act(written)) if written else None,
    )


@gives_notices
def documentation_due(session: Session) -> Iterator[Notice]:
    ((count, earliest),) = session.rows(_DUE, clearer=session.caller.organisation)
    if count:
        overdue = earliest < business_day(session.now)
        yield Notice(
            text=f"{counted(count, 'stop')} to document{', OVERDUE' if overdue else ''}",
            severity=Severity.CRITICAL if overdue else Severity.WARNING,
            command="document",
        )


def _in_view(session: Session) -> ColumnElement[bool]:
    return true() if session.caller.is_house else documentation.c.clearer == session.caller.organisation


def _events(session: Session, rows: Rows, *columns: str) -> dict[int, Event]:
    seqs = [seq for row in rows for column in columns if (seq := getattr(row, column))]
    return {event.seq: event for event in find_events(session, events.c.seq.in_(seqs))}


def _task(session: Session, row: Row[*tuple[Any, ...]], log: Mapping[int, Event]) -> DocumentationTask:
    late = row.due_on < business_day(session.now)
    return DocumentationTask(
        stop=row.stop,
        member=row.member,
        clearer=row.clearer,
        stopped=_act(log[row.stop]),
        revoked=_act(log[row.revocation]) if row.revocation else None,
        due_on=row.due_on,
        status="done" if row.completed_at else "overdue" if late else "due",
        completed_at=row.completed_at,
        version=row.statement or row.stop,
    )


def _act(event: Event) -> Act:
    reason = event.detail.get("reason", event.text)
    return Act(at=event.at, user=event.user, approved_by=event.approved_by, reason=reason)
