"""Checks a password, and the code of a user who has a second factor.

Checking is slow, so it comes before the transaction that acts on it. That transaction then accepts the proof.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import select, update

from backend.core.backend import Backend
from backend.core.transaction import Transaction
from backend.db.tables import users
from backend.features.accounts import passwords, totp
from backend.features.accounts.guesses import Attempt, forget_failures, record_failure, refuse_if_throttled
from backend.http.threads import in_reserved_thread
from domain.errors import Unauthenticated

T = TypeVar("T")


class Proof(NamedTuple):
    attempt: Attempt
    # The user's row as it was checked.
    user: Any
    # The time step of the code, if one was checked.
    step: int | None = None


async def one_at_a_time(attempt: Attempt, work: Callable[[], T]) -> T:
    """Runs checks serially, so that parallel guesses are all counted.

    Logins have one queue, and each organisation's dialogs another, so nobody's guesses delay another's stop.
    """
    queue = f"passwords of {attempt.host.organisation}" if attempt.host else "logins"
    return await in_reserved_thread(queue, work, threads=1)


def verify(backend: Backend, attempt: Attempt, password: str) -> Proof:
    with backend.reading() as session:
        refuse_if_throttled(session, attempt)
        user = session.row(select(users).where(users.c.id == attempt.user))
    # An approval dialog must not be usable for guessing another organisation's passwords.
    if user and attempt.host and user.organisation != attempt.host.organisation:
        user = None
    if not passwords.matches(user.password_hash if user else None, password) or not user or not user.enabled:
        with backend.writing(urgent=False) as tx:
            record_failure(tx, attempt, user)
        raise _wrong_credentials()
    if user.password_lapses_at and user.password_lapses_at <= session.now:
        raise Unauthenticated("password_lapsed", "This reset password has lapsed. Ask for another reset.")
    return Proof(attempt, user)


def verify_code(backend: Backend, proof: Proof, code: str | None) -> Proof:
    """Adds the second factor to the proof of a password. A user who has not enrolled needs no code."""
    attempt, user = proof.attempt.at_code, proof.user
    if user.totp_last_step is None:
        return proof
    if code is None:
        message = f"Give the code that the authenticator app of {user.id} shows."
        raise Unauthenticated("code_required", message, field="code")
    with backend.reading() as session:
        refuse_if_throttled(session, attempt)
    if (step := totp.step_of(code, user.totp_key, session.now)) is None:
        with backend.writing(urgent=False) as tx:
            record_failure(tx, attempt, user)
        raise Unauthenticated("wrong_code", "The code is wrong, or has expired.", field="code")
    return proof._replace(step=step)


def accept(tx: Transaction, proof: Proof) -> None:
    """Uses the code up. Refuses if the password was reset, or the user disabled, since `verify`."""
    current = tx.row(select(users).where(users.c.id == proof.user.id, users.c.enabled))
    if current is None or current.password_hash != proof.user.password_hash:
        raise _wrong_credentials()
    forget_failures(tx, proof.attempt)
    if proof.step is not None:
        if proof.step <= (current.totp_last_step or 0):
            raise Unauthenticated(
                "code_used", "This code has been used. Wait for the next one.", field="code"
            )
        use_up_code(tx, proof)
        forget_failures(tx, proof.attempt.at_code)


def use_up_code(tx: Transaction, proof: Proof) -> None:
    unused = (users.c.id == proof.user.id) & (users.c.totp_last_step < proof.step)
    tx.execute(update(users).where(unused).values(totp_last_step=proof.step))


def _wrong_credentials() -> Unauthenticated:
    return Unauthenticated("wrong_credentials", "The user ID or the password is wrong.", field="password")
