"""Tokens are stored only as hashes. The user's rights are read afresh with each use."""

import hashlib
from datetime import timedelta
from secrets import token_hex, token_urlsafe
from typing import Any

from sqlalchemy import bindparam, delete, select

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.prepared import Prepared
from backend.db.tables import members, tokens, users
from domain.errors import not_logged_in
from domain.identity import Caller
from domain.rights import kind_of

_CALLERS = (
    select(
        *users.c["id", "organisation", "roles", "levels", "must_change_password", "password_seen_by"],
        users.c.totp_last_step,
        members.c.clearer,
    )
    .outerjoin(members, members.c.id == users.c.organisation)
    .where(users.c.enabled)
)
_BY_ID = _CALLERS.where(users.c.id == bindparam("user"))
_BY_TOKEN = Prepared(
    _CALLERS.add_columns(tokens.c.must_enrol)
    .join(tokens, tokens.c.user_id == users.c.id)
    .where(tokens.c.hash == bindparam("hash"), tokens.c.expires_at > bindparam("now"))
)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def issue_token(tx: Transaction, user: str, life: timedelta, *, must_enrol: bool = False) -> tuple[str, str]:
    """The token, and an ID by which it can be listed and revoked."""
    token, token_id = f"rdk_{token_urlsafe(32)}", token_hex(4)
    tx.execute(delete(tokens).where(tokens.c.user_id == user, tokens.c.expires_at <= tx.now))
    row = {
        "hash": digest(token),
        "id": token_id,
        "user_id": user,
        "issued_at": tx.now,
        "expires_at": tx.now + life,
        "must_enrol": must_enrol,
    }
    tx.execute(tokens.insert(), [row])
    return token, token_id


def revoke_all(tx: Transaction, user: str, *, but: str = "") -> None:
    tx.execute(delete(tokens).where(tokens.c.user_id == user, tokens.c.hash != digest(but)))


def caller_of_token(session: Session, token: str) -> Caller:
    row = _BY_TOKEN.first(session.connection, hash=digest(token), now=session.now)
    if row is None:
        raise not_logged_in()
    return _caller(row, must_enrol=bool(row.must_enrol))


def find_caller(session: Session, user: str) -> Caller | None:
    """None for a user that is unknown or disabled."""
    row = session.row(_BY_ID, user=user)
    return _caller(row) if row else None


def _caller(row: Any, *, must_enrol: bool = False) -> Caller:
    return Caller(
        user=row.id,
        organisation=row.organisation,
        kind=kind_of(row.organisation, row.clearer),
        roles=row.roles,
        levels=row.levels,
        must_change_password=row.must_change_password,
        password_seen_by=row.password_seen_by,
        has_second_factor=row.totp_last_step is not None,
        must_enrol=must_enrol,
    )
