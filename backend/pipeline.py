"""The one path of every command: who may, is a second user needed, and then the rule decides."""

from typing import Any

from pydantic import ValidationError

from backend.problems import invalid_shape
from backend.registry import COMMANDS
from backend.transaction import Transaction
from domain.base import field_problems
from domain.commands import Command, Consequences
from domain.errors import Forbidden, Invalid
from domain.rights import PRIVILEGE_NAMES, Level


def parse_command(body: Any) -> Command:
    name = body.get("type") if isinstance(body, dict) else None
    if not isinstance(name, str) or name not in COMMANDS:
        raise Invalid("unknown_command", "type must name a command; /openapi.json lists them.", field="type")
    try:
        return COMMANDS[name].command.model_validate(body)
    except ValidationError as error:
        raise invalid_shape(field_problems(error)) from None


def authorise(tx: Transaction, command: Command) -> Level:
    """The caller's level for this command, which is above 0."""
    target = command.target_member()
    if target is not None and target != tx.caller.organisation:
        tx.member(target)
    privilege = command.privilege_for(tx.caller)
    level = tx.caller.level(privilege)
    if level == Level.NONE:
        message = f"{tx.caller.user} does not hold the privilege for {PRIVILEGE_NAMES[privilege]}."
        raise Forbidden("privilege_missing", message, privilege=privilege.value)
    return level


def apply(tx: Transaction, command: Command) -> None:
    """Run the rule, with no check of privileges. Seeds, and commands made of commands, call this too."""
    outer, tx.expected_version = tx.expected_version, command.expected_version
    COMMANDS[command.type].handler(tx, command)
    tx.expected_version = outer


def rehearse(tx: Transaction, command: Command) -> Consequences:
    """What the command would do, leaving `tx` as it was."""
    savepoint = tx.connection.begin_nested()
    trial = Transaction(tx.desk, tx.connection, tx.caller)
    trial.is_rehearsal = True
    apply(trial, command)
    consequences = trial.consequences()
    savepoint.rollback()
    return consequences
