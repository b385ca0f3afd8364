"""Requiring a second factor of an organisation's users, and resetting a user's."""

from typing import Any

from sqlalchemy import delete, select, update

from backend.core.hooks import handles
from backend.core.session import Session
from backend.core.tokens import revoke_all
from backend.core.transaction import Transaction
from backend.db.tables import tokens, users
from backend.features.accounts.administered import (
    administered_kind,
    administered_user,
    record,
    record_for,
    refuse_oneself,
)
from backend.features.accounts.guesses import forget_all_failures
from backend.features.accounts.tables import second_factor_required
from domain.admin.second_factor import RequireSecondFactor, ResetSecondFactor
from domain.errors import Conflict
from domain.events import Severity


def is_required(session: Session, organisation: str) -> bool:
    return session.row(select(second_factor_required).filter_by(organisation=organisation)) is not None


def must_enrol(session: Session, user: Any) -> bool:
    return user.totp_last_step is None and is_required(session, user.organisation)


@handles
def require_second_factor(tx: Transaction, command: RequireSecondFactor) -> None:
    """Logins that exist are left alone, so that nobody has to enrol in the middle of a stop."""
    organisation = command.member or tx.caller.organisation
    administered_kind(tx, organisation)
    if command.required == is_required(tx, organisation):
        return
    if command.required:
        tx.upsert(second_factor_required, [{"organisation": organisation}])
    else:
        tx.execute(delete(second_factor_required).filter_by(organisation=organisation))
        theirs = select(users.c.id).where(users.c.organisation == organisation)
        tx.execute(update(tokens).where(tokens.c.user_id.in_(theirs)).values(must_enrol=False))
    when = "now" if command.required else "no longer"
    record_for(
        tx,
        organisation,
        "second_factor_required",
        f"A second factor is {when} required at {organisation}",
        severity=Severity.INFO if command.required else Severity.WARNING,
        alert=not command.required,
        before={"required": not command.required},
        after={"required": command.required},
    )


@handles
def reset_second_factor(tx: Transaction, command: ResetSecondFactor) -> None:
    user = administered_user(tx, command.user)
    refuse_oneself(tx, user.id)
    tx.check_version(user.version)
    if user.totp_last_step is None:
        raise Conflict("not_enrolled", f"{user.id} has no second factor.")
    text = f"Second factor of {user.id} reset"
    version = record(tx, "second_factor_reset", user.id, user.organisation, text, severity=Severity.WARNING)
    tx.execute(
        update(users).where(users.c.id == user.id).values(version=version, totp_key=None, totp_last_step=None)
    )
    forget_all_failures(tx, user.id)
    revoke_all(tx, user.id)
