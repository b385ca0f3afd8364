"""Stored drafts. A draft never changes: adding to it makes a new draft that extends it.

A draft affects nothing until it is applied, so making one is not a command and leaves no event.
"""

import json
from datetime import date, timedelta
from secrets import token_hex
from typing import Any

from sqlalchemy import Row, delete, func, insert, select

from backend.core.hooks import at_end_of_day
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.tsl import journal
from backend.features.tsl.tables import drafts
from domain.errors import Conflict, Forbidden, NotFound, TooLarge
from domain.tsl.access import PRIVILEGES
from domain.tsl.commands import DraftPart
from domain.tsl.views import DraftHeading

MAX_STORED_ROWS = 3_000_000
MAX_STORED_PARTS = 5_000
KEPT_FOR = timedelta(days=30)

Stored = Row[*tuple[Any, ...]]

_HEADINGS = select(*(column for column in drafts.c if column.name not in ("edits", "row_numbers")))
_LATER = drafts.alias()
_IS_LATEST = ~select(_LATER.c.id).where(_LATER.c.extends == drafts.c.id).exists()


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


def parts(session: Session, draft_id: str) -> list[Stored]:
    """The draft and those that it extends, oldest first."""
    chain: list[Stored] = []
    following: str | None = draft_id
    while following and (part := session.row(select(drafts).where(drafts.c.id == following))):
        chain.append(part)
        following = part.extends
    return chain[::-1]


def add(tx: Transaction, part: DraftPart) -> DraftHeading:
    if not any(map(tx.caller.level, PRIVILEGES.values())):
        raise Forbidden("privilege_missing", f"{tx.caller.user} holds no privilege for TSLs.")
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
        "base_version": earlier.base_version if earlier and not part.refresh else journal.current(tx).version,
        "partial": part.partial,
        "applied": False,
        "own_rows": len(part.edits),
        "rows": len(part.edits) + (earlier.rows if earlier else 0),
        "file": part.file,
        "row_numbers": json.dumps(part.rows),
        "edits": journal.encode(part.edits),
    }
    tx.execute(insert(drafts), [row])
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
    own = drafts.c.created_by == tx.caller.user
    _remove_back_from(tx, draft_id, own, ~drafts.c.applied, drafts.c.id != (back_to or ""))


def mark_applied(tx: Transaction, draft: Stored) -> None:
    """Deletes the edits, which are now in the journal. The row stays, so a retry gets a clear refusal."""
    if tx.row(_HEADINGS.where(drafts.c.id == draft.id, _IS_LATEST)):
        emptied = {"extends": None, "own_rows": 0, "row_numbers": "[]", "edits": "{}"}
        tx.execute(drafts.update().where(drafts.c.id == draft.id).values(emptied))
        _remove_back_from(tx, draft.extends, ~drafts.c.applied)
    tx.execute(drafts.update().where(drafts.c.id == draft.id).values(applied=True))


def _remove_back_from(tx: Transaction, draft_id: str | None, *conditions: Any) -> None:
    while draft_id and (draft := tx.row(_HEADINGS.where(drafts.c.id == draft_id, _IS_LATEST, *conditions))):
        tx.execute(delete(drafts).where(drafts.c.id == draft_id))
        draft_id = draft.extends


@at_end_of_day
def forget_old_drafts(tx: Transaction, day: date) -> None:
    abandoned = drafts.c.partial & (drafts.c.created_at < tx.now - timedelta(hours=1))
    done = (drafts.c.created_at < tx.now - KEPT_FOR) | drafts.c.applied | abandoned
    for draft in tx.rows(_HEADINGS.where(_IS_LATEST, done)):
        _remove_back_from(tx, draft.id, done)
