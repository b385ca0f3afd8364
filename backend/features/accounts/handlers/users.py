"""Users, their passwords and their tokens, as an administrator maintains them."""

from datetime import timedelta
from typing import Any

from sqlalchemy import delete, select, update

from backend.core.hooks import handles
from backend.core.session import SYSTEM
from backend.core.tokens import issue_token, revoke_all
from backend.core.transaction import Transaction
from backend.db.tables import tokens, users
from backend.features.accounts import passwords
from backend.features.accounts.administered import (
    ENTITLEMENTS,
    administered_kind,
    administered_user,
    record,
    refuse_oneself,
)
from backend.features.accounts.guesses import forget_all_failures
from backend.features.accounts.handlers.maxima import maxima_of
from domain.admin.commands import IssueFeedToken, ResetPassword, RevokeTokens, SetUser
from domain.admin.entitlements import describe_change, entitle
from domain.admin.pairing import Holder
from domain.calendar import business_day, end_of_day
from domain.errors import Conflict, Invalid, NotFound
from domain.money import counted
from domain.rights import FEED_ROLES, Role, is_feed


@handles
def set_user(tx: Transaction, command: SetUser) -> None:
    old = tx.row(select(users).where(users.c.id == command.user))
    organisation = command.member or (
        old.organisation if old and tx.caller.is_house else tx.caller.organisation
    )
    kind = administered_kind(tx, organisation)
    if old and old.organisation != organisation:
        raise Conflict("user_id_taken", f"The user ID {command.user} is taken. Choose another.", field="user")
    maxima = {each.privilege: each.level for each in maxima_of(tx, [organisation])}
    levels = entitle(command, kind, maxima, old.levels if old else {}, _may_hold_house_role(tx, organisation))
    if old and FEED_ROLES.intersection(command.roles) != FEED_ROLES.intersection(old.roles):
        raise Invalid("role_not_open", "roles: a user stays a person, a feed or a gateway.", field="roles")
    tx.check_version(old.version if old else 0)

    name = command.name if command.name is not None else old.name if old else ""
    enabled = command.enabled if command.enabled is not None else old.enabled if old else True
    roles = [role.value for role in Role if role in command.roles]
    after = {"name": name, "roles": roles, "levels": levels, "enabled": enabled}
    before = {field: getattr(old, field) for field in after} if old else None
    if before == after:
        return
    refuse_oneself(tx, command.user)
    text = f"User {command.user} {describe_change(before, after)}"
    version = record(tx, "user_set", command.user, organisation, text, before=before, after=after)
    if old:
        tx.execute(update(users).where(users.c.id == old.id).values(version=version, **after))
    else:
        first = (
            {"password_hash": None, "must_change_password": False}
            if is_feed(command.roles)
            else _one_time_password(tx, command.user)
        )
        row = {"id": command.user, "organisation": organisation, "version": version}
        tx.execute(users.insert(), [row | after | first])
    tx.touch(ENTITLEMENTS)
    if not enabled:
        revoke_all(tx, command.user)


@handles
def reset_password(tx: Transaction, command: ResetPassword) -> None:
    user = administered_user(tx, command.user)
    refuse_oneself(tx, user.id)
    if is_feed(user.roles):
        raise Invalid("feed_has_no_password", f"{user.id} is a feed. Issue it a token instead.", field="user")
    tx.check_version(user.version)
    text, before = f"Password of {user.id} reset", {"password_seen_by": user.password_seen_by}
    version = record(tx, "password_reset", user.id, user.organisation, text, before=before)
    reset = _one_time_password(tx, user.id) | {"password_lapses_at": end_of_day(business_day(tx.now))}
    tx.execute(update(users).where(users.c.id == user.id).values(version=version, **reset))
    forget_all_failures(tx, user.id)
    revoke_all(tx, user.id)


@handles
def issue_feed_token(tx: Transaction, command: IssueFeedToken) -> None:
    user = administered_user(tx, command.user)
    if not is_feed(user.roles):
        raise Invalid("not_a_feed", f"user must be a feed or a gateway, and {user.id} is not.", field="user")
    tx.check_version(user.version)
    if not user.enabled:
        raise Conflict("user_disabled", f"{user.id} is disabled.")
    tx.secrets[user.id], token_id = issue_token(tx, user.id, timedelta(days=command.days))
    tx.result["token_id"] = token_id
    text = f"Token issued to {user.id} for {counted(command.days, 'day')}"
    record(tx, "token_issued", user.id, user.organisation, text, after={"token_id": token_id})


@handles
def revoke_tokens(tx: Transaction, command: RevokeTokens) -> None:
    user = administered_user(tx, command.user)
    named = [tokens.c.user_id == user.id, *([tokens.c.id == command.token_id] if command.token_id else [])]
    ids = sorted(tx.connection.scalars(select(tokens.c.id).where(*named)))
    if command.token_id and not ids:
        raise NotFound("token_not_found", f"{user.id} has no token {command.token_id}.", field="token_id")
    tx.check_version(user.version)
    tx.execute(delete(tokens).where(*named))
    text = f"{counted(len(ids), 'token')} of {user.id} revoked"
    record(tx, "tokens_revoked", user.id, user.organisation, text, before={"token_ids": ids})


def _may_hold_house_role(tx: Transaction, organisation: str) -> bool:
    """In a firm's own installation, its founders hold the house's role and can pass it on to colleagues."""
    return tx.caller is SYSTEM or (tx.caller.is_house and tx.caller.organisation == organisation)


def _one_time_password(tx: Transaction, user: str) -> dict[str, Any]:
    password = tx.secrets[user] = passwords.one_time_password()
    # `init` and `recover` need access to the database, with which anyone could do anything.
    seen_by = [] if tx.caller is SYSTEM else Holder.of(tx.caller).sees_password_of(user)
    return {
        "password_hash": passwords.hash_given(password),
        "must_change_password": True,
        "password_seen_by": seen_by,
    }
