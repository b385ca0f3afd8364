"""Records who was shown a user's password, until an administrator confirms who holds the login."""

from collections.abc import Collection

from sqlalchemy import bindparam, update

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.db.tables import users
from backend.features.accounts.administered import administered_user, record
from domain.admin.commands import ConfirmUser
from domain.admin.pairing import Holder
from domain.errors import Conflict, Forbidden
from domain.identity import Caller


def note_passwords_shown(tx: Transaction, user_ids: Collection[str], viewer: Caller) -> None:
    """A handler assumes that the requester sees its secrets. Call this if the approver does instead."""
    holder = Holder.of(viewer)
    rows = [{"user": id, "password_seen_by": holder.sees_password_of(id)} for id in user_ids]
    tx.execute(update(users).where(users.c.id == bindparam("user"), users.c.must_change_password), rows)


@handles
def confirm_user(tx: Transaction, command: ConfirmUser) -> None:
    user = administered_user(tx, command.user)
    if Holder.of(tx.caller).possible_users & Holder(user.id, user.password_seen_by).possible_users:
        message = f"You may know the password of {user.id}, so another administrator must confirm."
        raise Forbidden("password_seen", message)
    tx.check_version(user.version)
    if not user.password_seen_by:
        raise Conflict("already_confirmed", f"{user.id} needs no confirmation.")
    if user.must_change_password:
        raise Conflict("password_not_chosen", f"{user.id} must first log in and choose a password.")
    before = {"password_seen_by": user.password_seen_by}
    text = f"User {user.id} is confirmed to be held by the right person"
    version = record(tx, "user_confirmed", user.id, user.organisation, text, before=before)
    tx.execute(update(users).where(users.c.id == user.id).values(version=version, password_seen_by=[]))
