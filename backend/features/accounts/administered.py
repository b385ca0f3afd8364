"""Which users and organisations an administrator may maintain, and the events for changes to them."""

from typing import Any

from sqlalchemy import select

from backend.core.transaction import Transaction
from backend.db.tables import users
from domain.base import HOUSE
from domain.errors import Forbidden, NotFound
from domain.events import EventDraft
from domain.rights import Kind, kind_of

# Changes to users and to maxima touch this topic, so that a large import never overtakes one of them.
ENTITLEMENTS = "entitlements"


def administered_user(tx: Transaction, user_id: str) -> Any:
    user = tx.row(select(users).where(users.c.id == user_id))
    if user is None or not (tx.caller.is_house or user.organisation == tx.caller.organisation):
        raise NotFound("user_not_found", f"User {user_id} was not found.", field="user")
    return user


def administered_kind(tx: Transaction, organisation: str) -> Kind:
    """Refuses unless the caller maintains the organisation's users."""
    clearer = None if organisation == HOUSE else tx.member(organisation).clearer
    if not tx.caller.is_house and organisation != tx.caller.organisation:
        raise Forbidden(
            "other_organisation", f"The users of {organisation} are for it and the house to maintain."
        )
    return kind_of(organisation, clearer)


def refuse_oneself(tx: Transaction, user: str) -> None:
    if user == tx.caller.user:
        raise Forbidden("acting_on_oneself", "Another administrator must change your own user.")


def record(tx: Transaction, type: str, user: str, organisation: str, text: str, **change: Any) -> int:
    return record_for(tx, organisation, type, text, detail={"user": user}, **change)


def record_for(tx: Transaction, organisation: str, type: str, text: str, **fields: Any) -> int:
    """An event that the organisation's clearer does not see."""
    member = None if organisation == HOUSE else organisation
    return tx.emit(EventDraft(type=type, text=text, member=member, audience=(organisation,), **fields))
