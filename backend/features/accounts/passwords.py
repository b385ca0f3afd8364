"""Argon2 hashes, and the rule for a new password."""

import secrets
import threading
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from domain.errors import Invalid
from domain.identity import MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH

_FOR_CHOSEN = PasswordHasher()
# Generated passwords cannot be guessed and the demo's is public, so these use a cheap hash.
_FOR_GIVEN = PasswordHasher(time_cost=1, memory_cost=256, parallelism=1)
_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"
# Each hash takes 64 MB, and every organisation may be checking a password at once.
_AT_ONCE = threading.BoundedSemaphore(8)


def hash_chosen(password: str) -> str:
    with _AT_ONCE:
        return _FOR_CHOSEN.hash(password)


def hash_given(password: str) -> str:
    return _FOR_GIVEN.hash(password)


def one_time_password() -> str:
    return "-".join("".join(secrets.choice(_UNMISTAKABLE) for _ in range(5)) for _ in range(4))


@cache
def _decoy() -> str:
    return hash_chosen(one_time_password())


def matches(password_hash: str | None, password: str) -> bool:
    """Takes the same time without a hash, so that timing does not reveal which users exist."""
    password_hash = password_hash or _decoy()
    try:
        with _AT_ONCE:
            return _FOR_CHOSEN.verify(password_hash, password)
    except VerificationError:
        return False


def check_new(password: str, *, user: str, old: str) -> None:
    if not MIN_PASSWORD_LENGTH <= len(password) <= MAX_PASSWORD_LENGTH:
        rule = f"must have {MIN_PASSWORD_LENGTH} to {MAX_PASSWORD_LENGTH} characters"
    elif password == old or password.lower() == user:
        rule = "must differ from the old password and from the user ID"
    else:
        return
    raise Invalid("weak_password", f"new_password {rule}.", field="new_password")
