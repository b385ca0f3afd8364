"""A request that is sent again under its key gets its first answer, and acts once."""

import hashlib
from collections.abc import Callable
from datetime import timedelta

from sqlalchemy import bindparam, delete, select

from backend.core.transaction import Transaction
from backend.db.prepared import Prepared
from backend.db.tables import idempotency
from domain.errors import Conflict

_KNOWN = Prepared(
    select(idempotency).where(
        idempotency.c.user_id == bindparam("user"), idempotency.c.key == bindparam("key")
    )
)
_REMEMBER = Prepared(idempotency.insert())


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
    if known := _KNOWN.first(tx.connection, user=user, key=key):
        if known.fingerprint != fingerprint:
            raise Conflict("idempotency_key_reused", "This Idempotency-Key was used for a different request.")
        return str(known.answer)
    answer = act()
    _REMEMBER.run(
        tx.connection, user_id=user, key=key, fingerprint=fingerprint, answer=answer, expires_at=tx.now + keep
    )
    return answer


def forget_expired_keys(tx: Transaction) -> None:
    tx.execute(delete(idempotency).where(idempotency.c.expires_at <= tx.now))
