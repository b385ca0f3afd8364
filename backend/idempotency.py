"""A request that is sent again under its key gets its first answer, and acts once."""

import hashlib
from collections.abc import Callable
from datetime import timedelta
from typing import Annotated

from fastapi import Header
from sqlalchemy import bindparam, delete, select

from backend.tables import idempotency
from backend.transaction import Transaction
from domain.errors import Conflict

IdempotencyKey = Annotated[str | None, Header(min_length=1, max_length=200, pattern=r"^[ -~]+$")]

_KNOWN = select(idempotency).where(
    idempotency.c.user_id == bindparam("user"), idempotency.c.key == bindparam("key")
)


def once(
    tx: Transaction,
    key: str | None,
    request: str | bytes,
    act: Callable[[], str],
    keep: timedelta = timedelta(days=7),
) -> str:
    """The JSON that `act` answers, now or when this user first sent `request` under `key`.

    A refusal rolls back, and so uses up no key.
    """
    if key is None:
        return act()
    user = tx.caller.user
    fingerprint = hashlib.sha256(request.encode() if isinstance(request, str) else request).hexdigest()
    if known := tx.row(_KNOWN, user=user, key=key):
        if known.fingerprint != fingerprint:
            raise Conflict("idempotency_key_reused", "This Idempotency-Key was used for a different request.")
        return str(known.answer)
    answer = act()
    row = {
        "user_id": user,
        "key": key,
        "fingerprint": fingerprint,
        "answer": answer,
        "expires_at": tx.now + keep,
    }
    tx.execute(idempotency.insert(), [row])
    return answer


def forget_expired_keys(tx: Transaction) -> None:
    tx.execute(delete(idempotency).where(idempotency.c.expires_at <= tx.now))
