"""Counts, records and throttles wrong passwords and wrong codes.

Wrong passwords are counted per user and source. Guesses from elsewhere therefore never lock an operator
out, and guesses at the login never stop a second user from approving in a dialog.
"""

import math
from datetime import date, timedelta
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, delete, select

from backend.core.hooks import at_end_of_day
from backend.core.session import Session
from backend.core.tokens import digest
from backend.core.transaction import Transaction
from backend.features.accounts.tables import wrong_passwords
from domain.base import HOUSE
from domain.errors import Throttled
from domain.events import EventDraft, Severity
from domain.identity import Caller

FREE_GUESSES = 5
FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS = 30, 900


class Attempt(NamedTuple):
    user: str
    source: str
    # The logged-in user in whose console the password was typed. None at the login.
    host: Caller | None = None
    is_code: bool = False

    @classmethod
    def in_console(cls, user: str, host: Caller) -> "Attempt":
        return cls(user, f"the console of {host.user}", host)

    @property
    def at_code(self) -> "Attempt":
        return self._replace(is_code=True)

    @property
    def counted_as(self) -> str:
        """A code is short, so its guesses are counted together wherever they come from."""
        if self.is_code:
            return "codes in consoles" if self.host else "codes at the login"
        return self.source

    @property
    def its_row(self) -> ColumnElement[bool]:
        return (wrong_passwords.c.user_id == digest(self.user)) & (
            wrong_passwords.c.source == self.counted_as
        )


def refuse_if_throttled(session: Session, attempt: Attempt) -> None:
    wrong = session.row(select(wrong_passwords).where(attempt.its_row))
    if wrong is None or wrong.in_a_row < FREE_GUESSES:
        return
    wait = min(FIRST_WAIT_SECONDS * 2 ** (wrong.in_a_row - FREE_GUESSES), LONGEST_WAIT_SECONDS)
    left = math.ceil(wait - (session.now - wrong.last_at).total_seconds())
    if left > 0:
        what = "codes" if attempt.is_code else "passwords"
        raise Throttled("throttled", f"Too many wrong {what}. Try again in {left} s.", retry_after=left)


def record_failure(tx: Transaction, attempt: Attempt, user: Any) -> None:
    in_a_row = 1 + (tx.scalar(select(wrong_passwords.c.in_a_row).where(attempt.its_row)) or 0)
    guesser = {"user_id": digest(attempt.user), "source": attempt.counted_as}
    tx.upsert(wrong_passwords, [guesser | {"in_a_row": in_a_row, "last_at": tx.now}])
    # An unknown name is left out: it may be a password typed into the wrong field.
    whose = user.id if user else None
    organisation = attempt.host.organisation if attempt.host else user.organisation if user else HOUSE
    what = "Password right, but code" if attempt.is_code else "Password"
    text = f"{what} refused for {whose or 'an unknown user'}, from {attempt.source} ({in_a_row} in a row)"
    tx.emit(
        EventDraft(
            type="login_failed",
            text=text,
            severity=Severity.WARNING if in_a_row >= FREE_GUESSES else Severity.INFO,
            # Whoever guesses codes knows the password already.
            alert=attempt.is_code and in_a_row == FREE_GUESSES,
            detail={"user": whose, "source": attempt.source, "in_a_row": in_a_row},
            audience=(organisation,),
        )
    )


def forget_failures(tx: Transaction, attempt: Attempt) -> None:
    tx.execute(delete(wrong_passwords).where(attempt.its_row))


def forget_all_failures(tx: Transaction, user: str) -> None:
    tx.execute(delete(wrong_passwords).where(wrong_passwords.c.user_id == digest(user)))


@at_end_of_day
def _forget_old_guesses(tx: Transaction, day: date) -> None:
    tx.execute(delete(wrong_passwords).where(wrong_passwords.c.last_at < tx.now - timedelta(days=1)))
