"""A request that is sent again under its key gets its first answer, and acts once."""

import hashlib
from collections.abc import Callable
from datetime import timedelta

from sqlalchemy import bindparam, delete, select, tuple_

from backend.core.backend import Backend
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.prepared import Prepared
from backend.db.tables import idempotency
from domain.errors import Conflict

KEYS_PER_WRITE = 500

_KNOWN = Prepared(
    select(idempotency).where(
        idempotency.c.user_id == bindparam("user"), idempotency.c.key == bindparam("key")
    )
)
_REMEMBER = Prepared(idempotency.insert())


class Fingerprint(str):
    """The hash of a request. Make it before taking the write lock, since a request can be megabytes long."""

    @classmethod
    def of(cls, request: str | bytes) -> "Fingerprint":
        return cls(hashlib.sha256(request.encode() if isinstance(request, str) else request).hexdigest())


def is_used(session: Session, key: str | None) -> bool:
    return key is not None and _KNOWN.first(session.connection, user=session.caller.user, key=key) is not None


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
    fingerprint = str(request if isinstance(request, Fingerprint) else Fingerprint.of(request))
    if known := _KNOWN.first(tx.connection, user=user, key=key):
        if known.fingerprint != fingerprint:
            raise Conflict("idempotency_key_reused", "This Idempotency-Key was used for a different request.")
        return str(known.answer)
    answer = act()
    _REMEMBER.run(
        tx.connection, user_id=user, key=key, fingerprint=fingerprint, answer=answer, expires_at=tx.now + keep
    )
    return answer


def forget_expired_keys(backend: Backend) -> None:
    """In slices, because a day of orders leaves millions of keys."""
    columns = idempotency.c["user_id", "key"]
    while True:
        with backend.reading() as session:
            expired = select(*columns).where(idempotency.c.expires_at <= session.now).limit(KEYS_PER_WRITE)
            if session.row(expired) is None:
                return
        with backend.writing(urgent=False) as tx:
            tx.execute(delete(idempotency).where(tuple_(*columns).in_(expired)))
