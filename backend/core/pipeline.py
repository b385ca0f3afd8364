"""The steps of every command: parse it, check the caller's right, and run its handler."""

from typing import Any

from pydantic import ValidationError

from backend.core.registry import Registry
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.core.validation import invalid_shape
from backend.db.database import undone
from domain.base import field_problems
from domain.commands import Command, Consequences
from domain.errors import Forbidden, Invalid
from domain.identity import Caller
from domain.rights import PRIVILEGE_NAMES, Level, Privilege


def parse_command(registry: Registry, body: Any) -> Command:
    name = body.get("type") if isinstance(body, dict) else None
    if not isinstance(name, str) or name not in registry.commands:
        raise Invalid("unknown_command", "type must name a command; /openapi.json lists them.", field="type")
    try:
        return registry.commands[name].command.model_validate(body)
    except ValidationError as error:
        raise invalid_shape(field_problems(error)) from None


def authorise(session: Session, command: Command) -> Level:
    """Refuses a caller without the privilege, and returns the level at which it is held."""
    target = command.target_member()
    if target is not None and target != session.caller.organisation:
        session.member(target)
    level = require_privilege(session.caller, command.privilege_for(session.caller))
    return min(level, Level.APPROVE) if command.always_four_eyes else level


def require_privilege(caller: Caller, privilege: Privilege) -> Level:
    level = caller.level(privilege)
    if level == Level.NONE:
        message = f"{caller.user} does not hold the privilege for {PRIVILEGE_NAMES[privilege]}."
        raise Forbidden("privilege_missing", message, privilege=privilege.value)
    return level


def apply(tx: Transaction, command: Command) -> None:
    """Run the handler without checking privileges. Demo data and imports call this too."""
    outer, tx.expected_version = tx.expected_version, command.expected_version
    tx.resources.registry.commands[command.type].handler(tx, command)
    tx.expected_version = outer


def preview_within(tx: Transaction, command: Command) -> Consequences:
    """What the command would do, leaving `tx` as it was."""
    inner = Transaction(tx.resources, tx.connection, tx.caller, tx.head)
    inner.holds_write_lock = tx.holds_write_lock
    inner.is_preview = True
    with undone(tx.connection):
        apply(inner, command)
        return inner.consequences()
