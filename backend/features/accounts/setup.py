"""`init` and `recover`, which work directly on the database because nobody can log in yet."""

from collections.abc import Callable

from sqlalchemy import select, update

from backend.core.backend import Backend
from backend.core.pipeline import apply
from backend.core.transaction import Transaction
from backend.db.tables import users
from domain.admin.commands import ResetPassword, SetUser
from domain.errors import Invalid, NotFound
from domain.events import EventDraft, Severity
from domain.rights import HOUSE_ROLES


def initialise(
    backend: Backend,
    administrators: list[str],
    firm: str | None = None,
    before: Callable[[Transaction], None] | None = None,
) -> dict[str, str]:
    """Sets up an empty database. Returns the administrators' one-time passwords.

    With `firm`, they belong to that CM instead of the house, and `before` must admit it.
    """
    commands = [SetUser(user=user, member=firm, roles=HOUSE_ROLES) for user in dict.fromkeys(administrators)]
    if len(commands) < 2:
        raise Invalid("two_needed", "Name two different administrators: one alone could approve nothing.")
    passwords: dict[str, str] = {}

    def fill(tx: Transaction) -> None:
        if before:
            before(tx)
        for command in commands:
            apply(tx, command)
        passwords.update(tx.secrets)

    if not backend.install(fill):
        raise Invalid("not_empty", f"{backend.database} is not empty, and init overwrites nothing.")
    return passwords


def recover(backend: Backend, user: str) -> dict[str, str]:
    """Enables a user, resets its password and second factor, and raises an alert that this was done."""
    with backend.writing() as tx:
        organisation = tx.scalar(select(users.c.organisation).where(users.c.id == user))
        if organisation is None:
            raise NotFound("user_not_found", f"User {user} was not found.")
        text = f"User {user} was recovered directly on the database"
        tx.emit(
            EventDraft(
                type="user_recovered",
                text=text,
                severity=Severity.WARNING,
                alert=True,
                audience=(organisation,),
            )
        )
        tx.execute(
            update(users).where(users.c.id == user).values(enabled=True, totp_key=None, totp_last_step=None)
        )
        apply(tx, ResetPassword(user=user))
    return tx.secrets
