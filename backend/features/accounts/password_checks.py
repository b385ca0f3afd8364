"""Checks passwords, and throttles and records wrong ones.

Wrong passwords are counted per user and source. Guesses from elsewhere therefore never lock an operator
out, and guesses at the login never stop a second user from approving in a dialog.
"""

import math
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import ColumnElement, delete, select

from backend.core.backend import Backend
from backend.core.hooks import at_end_of_day
from backend.core.session import Session
from backend.core.tokens import digest
from backend.core.transaction import Transaction
from backend.db.tables import users
from backend.features.accounts import passwords
from backend.features.accounts.tables import wrong_passwords
from backend.http.threads import in_reserved_thread
from domain.base import HOUSE
from domain.errors import Throttled, Unauthenticated
from domain.events import EventDraft, Severity
from domain.identity import Caller

FREE_GUESSES = 5
FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS = 30, 900

T = TypeVar("T")


class Attempt(NamedTuple):
    user: str
    source: str
    # The logged-in user in whose console the password was typed. None at the login.
    host: Caller | None = None

    @property
    def its_row(self) -> ColumnElement[bool]:
        return (wrong_passwords.c.user_id == digest(self.user)) & (wrong_passwords.c.source == self.source)


async def one_at_a_time(attempt: Attempt, work: Callable[[], T]) -> T:
    """Runs checks serially, so that parallel guesses are all counted.

    Logins have one queue, and each organisation's dialogs another, so nobody's guesses delay another's stop.
    """
    queue = f"passwords of {attempt.host.organisation}" if attempt.host else "logins"
    return await in_reserved_thread(queue, work, threads=1)


def verify(backend: Backend, attempt: Attempt, password: str) -> str:
    """Returns the matching hash. Pass it to `accept` in the transaction that acts on the password."""
    with backend.reading() as session:
        _refuse_if_throttled(session, attempt)
        user = session.row(select(users).where(users.c.id == attempt.user))
    # An approval dialog must not be usable for guessing another organisation's passwords.
    if user and attempt.host and user.organisation != attempt.host.organisation:
        user = None
    if not passwords.matches(user.password_hash if user else None, password) or not user or not user.enabled:
        with backend.writing(urgent=False) as tx:
            _record_failure(tx, attempt, user)
        raise _wrong_credentials()
    if user.password_lapses_at and user.password_lapses_at <= session.now:
        raise Unauthenticated("password_lapsed", "This reset password has lapsed. Ask for another reset.")
    return str(user.password_hash)


def accept(tx: Transaction, attempt: Attempt, password_hash: str) -> None:
    """Refuses if the password was reset, or the user disabled, since `verify`."""
    current = tx.scalar(select(users.c.password_hash).where(users.c.id == attempt.user, users.c.enabled))
    if current != password_hash:
        raise _wrong_credentials()
    tx.execute(delete(wrong_passwords).where(attempt.its_row))


def _refuse_if_throttled(session: Session, attempt: Attempt) -> None:
    wrong = session.row(select(wrong_passwords).where(attempt.its_row))
    if wrong is None or wrong.in_a_row < FREE_GUESSES:
        return
    wait = min(FIRST_WAIT_SECONDS * 2 ** (wrong.in_a_row - FREE_GUESSES), LONGEST_WAIT_SECONDS)
    left = math.ceil(wait - (session.now - wrong.last_at).total_seconds())
    if left > 0:
        raise Throttled("throttled", f"Too many wrong passwords. Try again in {left} s.", retry_after=left)


def _record_failure(tx: Transaction, attempt: Attempt, user: Any) -> None:
    in_a_row = 1 + (tx.scalar(select(wrong_passwords.c.in_a_row).where(attempt.its_row)) or 0)
    guesser = {"user_id": digest(attempt.user), "source": attempt.source}
    tx.upsert(wrong_passwords, [guesser | {"in_a_row": in_a_row, "last_at": tx.now}])
    # An unknown name is left out: it may be a password typed into the wrong field.
    whose = user.id if user else None
    organisation = attempt.host.organisation if attempt.host else user.organisation if user else HOUSE
    text = f"Password refused for {whose or 'an unknown user'}, from {attempt.source} ({in_a_row} in a row)"
    tx.emit(
        EventDraft(
            type="login_failed",
            text=text,
            severity=Severity.WARNING if in_a_row >= FREE_GUESSES else Severity.INFO,
            detail={"user": whose, "source": attempt.source, "in_a_row": in_a_row},
            audience=(organisation,),
        )
    )


def _wrong_credentials() -> Unauthenticated:
    return Unauthenticated("wrong_credentials", "The user ID or the password is wrong.", field="password")


@at_end_of_day
def _forget_old_guesses(tx: Transaction, day: date) -> None:
    tx.execute(delete(wrong_passwords).where(wrong_passwords.c.last_at < tx.now - timedelta(days=1)))
