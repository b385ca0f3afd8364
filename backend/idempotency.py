"""A request that is sent again under its key gets its first answer, and acts once."""

import hashlib
from collections.abc import Callable
from datetime import timedelta
from typing import Annotated

from fastapi import Header, Request
from pydantic import TypeAdapter, ValidationError
from sqlalchemy import bindparam, delete, select

from backend.prepared import Prepared
from backend.problems import invalid_shape
from backend.tables import idempotency
from backend.transaction import Transaction
from domain.base import field_problems
from domain.errors import Conflict

IdempotencyKey = Annotated[str | None, Header(min_length=1, max_length=200, pattern=r"^[ -~]+$")]

KEY_HEADER = "idempotency-key"
KEY_SHAPE: TypeAdapter[str | None] = TypeAdapter(IdempotencyKey)

_KNOWN = Prepared(
    select(idempotency).where(
        idempotency.c.user_id == bindparam("user"), idempotency.c.key == bindparam("key")
    )
)
_REMEMBER = Prepared(idempotency.insert())


def key_of(request: Request) -> str | None:
    """For a route that reads its request by hand."""
    try:
        return KEY_SHAPE.validate_python(request.headers.get(KEY_HEADER))
    except ValidationError as error:
        raise invalid_shape([(KEY_HEADER, rule) for _, rule in field_problems(error)]) from None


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
