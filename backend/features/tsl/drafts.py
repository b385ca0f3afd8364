"""Stored drafts. A draft never changes: adding to it makes a new draft that extends it.

A draft affects nothing until it is applied, so making one is not a command and leaves no event.
"""

import json
from collections.abc import Iterator
from datetime import timedelta
from itertools import takewhile
from secrets import token_hex
from typing import Any

from sqlalchemy import CTE, ColumnElement, Row, and_, case, delete, func, insert, literal, or_, select

from backend.core.backend import Backend
from backend.core.hooks import periodic_job
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.tsl import history
from backend.features.tsl.tables import draft_edits, drafts
from domain.base import MAX_BATCH
from domain.errors import Conflict, Forbidden, NotFound, TooLarge
from domain.identity import Caller
from domain.tsl.access import PRIVILEGES
from domain.tsl.commands import DraftPart
from domain.tsl.views import DraftHeading

MAX_STORED_ROWS = 3_000_000
MAX_STORED_PARTS = 5_000
KEPT_FOR = timedelta(days=30)
APPLIED_KEPT_FOR = timedelta(days=1)
PARTIAL_KEPT_FOR = timedelta(hours=1)

Stored = Row[*tuple[Any, ...]]

_HEADINGS = select(drafts)
_LATER = drafts.alias()
_EXTENSIONS = select(func.count()).where(_LATER.c.extends == drafts.c.id).scalar_subquery()
_IS_LATEST = _EXTENSIONS == 0


def heading(draft: Stored) -> DraftHeading:
    return DraftHeading.model_validate(draft._asdict())


def find(session: Session, draft_id: str) -> Stored:
    draft = session.row(_HEADINGS.where(drafts.c.id == draft_id))
    if draft is None or not (session.caller.is_house or draft.organisation == session.caller.organisation):
        raise NotFound("draft_not_found", f"Draft {draft_id} was not found.", field="draft")
    return draft


def find_open(session: Session, draft_id: str) -> Stored:
    """A draft that the caller's organisation may still add to or apply."""
    draft = find(session, draft_id)
    if draft.organisation != session.caller.organisation:
        raise Forbidden("wrong_actor", f"Draft {draft_id} belongs to {draft.organisation}.")
    require_open(draft)
    return draft


def require_open(draft: Stored) -> None:
    if draft.applied:
        raise Conflict("draft_applied", f"Draft {draft.id} has been applied already.")


def listed(session: Session) -> list[DraftHeading]:
    """The open drafts of the caller's organisation, newest first."""
    own = drafts.c.organisation == session.caller.organisation
    found = _HEADINGS.where(own, _IS_LATEST, ~drafts.c.applied, ~drafts.c.partial).order_by(
        drafts.c.created_at.desc(), drafts.c.id
    )
    return [heading(draft) for draft in session.rows(found)]


def _chain(draft_id: str) -> CTE:
    """The draft, at `step` 0, and those that it extends."""
    first = select(drafts.c.id, drafts.c.extends, literal(0).label("step")).where(drafts.c.id == draft_id)
    chain = first.cte(recursive=True)
    return chain.union_all(
        select(drafts.c.id, drafts.c.extends, chain.c.step + 1).where(drafts.c.id == chain.c.extends)
    )


def parts(session: Session, draft_id: str) -> Iterator[Stored]:
    """The draft and those that it extends, oldest first, with their edits. They are read one at a time."""
    chain = _chain(draft_id)
    with_edits = select(drafts, draft_edits.c.row_numbers, draft_edits.c.edits).where(
        drafts.c.id == draft_edits.c.id
    )
    for part in session.rows(select(chain.c.id).order_by(chain.c.step.desc())):
        yield from session.rows(with_edits.where(drafts.c.id == part.id))


def require_privilege(caller: Caller) -> None:
    if not any(map(caller.level, PRIVILEGES.values())):
        raise Forbidden("privilege_missing", f"{caller.user} holds no privilege for TSLs.")


def add(tx: Transaction, part: DraftPart, edits: str) -> DraftHeading:
    """`edits` are the part's own, which were encoded before the write lock was taken."""
    require_privilege(tx.caller)
    earlier = find_open(tx, part.extends) if part.extends else None
    _require_room(tx, len(part.edits))
    draft_id = token_hex(5)
    row = {
        "id": draft_id,
        "extends": part.extends,
        "organisation": tx.caller.organisation,
        "name": part.name or (earlier.name if earlier else part.file or "Untitled"),
        "created_by": tx.caller.user,
        "created_at": tx.now,
        "base_version": earlier.base_version if earlier and not part.refresh else history.latest_version(tx),
        "partial": part.partial,
        "applied": False,
        "own_rows": len(part.edits),
        "rows": len(part.edits) + (earlier.rows if earlier else 0),
        "file": part.file,
    }
    tx.execute(insert(drafts), [row])
    tx.execute(insert(draft_edits), [{"id": draft_id, "row_numbers": json.dumps(part.rows), "edits": edits}])
    return DraftHeading.model_validate(row)


def _require_room(session: Session, rows: int) -> None:
    own = drafts.c.organisation == session.caller.organisation
    count, stored = session.rows(
        select(func.count(), func.coalesce(func.sum(drafts.c.own_rows), 0)).where(own)
    )[0]
    if count >= MAX_STORED_PARTS or stored + rows > MAX_STORED_ROWS:
        room = f"{MAX_STORED_ROWS:,} rows in {MAX_STORED_PARTS:,} parts"
        raise TooLarge("too_many_drafts", f"An organisation's drafts may hold {room}: discard some.")


def discard(tx: Transaction, draft_id: str, back_to: str | None) -> None:
    draft = find_open(tx, draft_id)
    if draft.created_by != tx.caller.user:
        raise Forbidden("wrong_actor", f"Only {draft.created_by} may discard draft {draft_id}.")
    if not tx.row(_HEADINGS.where(drafts.c.id == draft_id, _IS_LATEST)):
        raise Conflict("draft_extended", f"A later draft extends {draft_id}: discard that one.")
    _remove_back_from(
        tx, draft_id, drafts.c.created_by == tx.caller.user, ~drafts.c.applied, drafts.c.id != (back_to or "")
    )


def mark_applied(tx: Transaction, draft_id: str) -> None:
    """The heading stays for a day, so that a retry gets a clear refusal."""
    draft, update = find_open(tx, draft_id), drafts.update().where(drafts.c.id == draft_id)
    if tx.row(_HEADINGS.where(drafts.c.id == draft_id, _IS_LATEST)):
        tx.execute(update.values(extends=None, own_rows=0, created_at=tx.now))
        tx.execute(delete(draft_edits).where(draft_edits.c.id == draft_id))
        if draft.extends:
            _remove_back_from(tx, draft.extends, ~drafts.c.applied)
    tx.execute(update.values(applied=True))


def _remove_back_from(tx: Transaction, draft_id: str, *conditions: ColumnElement[bool]) -> None:
    """Stops at the first heading that fails a condition, or that another draft extends."""
    chain = _chain(draft_id)
    is_free = and_(case((chain.c.step == 0, 0), else_=1) == _EXTENSIONS, *conditions)
    found = select(drafts.c.id, is_free.label("is_free")).where(drafts.c.id == chain.c.id)
    free = takewhile(lambda row: row.is_free, tx.rows(found.order_by(chain.c.step)))
    tx.execute(delete(drafts).where(drafts.c.id.in_([row.id for row in free])))


@periodic_job
def forget_old_drafts(backend: Backend) -> None:
    with backend.reading() as session:
        made, now = drafts.c.created_at, session.now
        is_old = or_(
            made < now - KEPT_FOR,
            drafts.c.applied & (made < now - APPLIED_KEPT_FOR),
            drafts.c.partial & (made < now - PARTIAL_KEPT_FOR),
        )
        old = session.rows(select(drafts.c.id).where(is_old, _IS_LATEST).limit(100))
    for draft in old:
        with backend.writing(urgent=False) as tx:
            _remove_back_from(tx, draft.id, is_old)
    delete_unused_edits(backend)


def delete_unused_edits(backend: Backend) -> None:
    """One part in each write, because deleting a large draft at once would hold the lock too long."""
    has_heading = select(drafts.c.id).where(drafts.c.id == draft_edits.c.id).exists()
    with backend.reading() as session:
        unused = session.rows(
            select(draft_edits.c.id).where(~has_heading).limit(MAX_STORED_ROWS // MAX_BATCH)
        )
    for part in unused:
        with backend.writing(urgent=False) as tx:
            tx.execute(delete(draft_edits).where(draft_edits.c.id == part.id))
