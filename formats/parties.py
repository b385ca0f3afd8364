"""Files of members, logins and maxima. What `riskdesk admin` prints as CSV reads back here."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from domain.admin.commands import ImportParties, SetMaximum, SetMember, SetUser
from domain.admin.views import UserView
from domain.base import field_problems
from domain.rights import Privilege, Role
from formats.tables import ID, TEXT, WHOLE, YES_NO, Column, Row, TableError, keyword, open_table
from formats.tables.columns import Cell, Context

C = TypeVar("C")

_role = keyword(Role)


def _roles(cell: Cell, context: Context) -> tuple[Role, ...]:
    """`risk_manager feed`, or `Risk Manager, Feed`."""
    listed = [part.strip() for part in re.split(r"[,;+|/]", str(cell)) if part.strip()]
    names = [name for part in listed for name in (part.split() if "_" in part else [part])]
    return tuple(_role(name, context) for name in names)


MEMBER_COLUMNS = [
    Column("member", ID, aliases=["id"]),
    Column("name", TEXT),
    Column("clearer", ID, optional=True),
    Column("currency", ID, optional=True),
]
LOGIN_COLUMNS = [
    Column("user", ID),
    Column("member", ID, aliases=["organisation"], optional=True),
    Column("name", TEXT, optional=True),
    Column("roles", _roles, aliases=["role"]),
    Column("enabled", YES_NO, optional=True, default=True),
    *(Column(privilege.value, WHOLE, optional=True) for privilege in Privilege),
]
MAXIMUM_COLUMNS = [Column("member", ID), Column("privilege", keyword(Privilege)), Column("level", WHOLE)]
COLUMNS = {"members": MEMBER_COLUMNS, "logins": LOGIN_COLUMNS, "maxima": MAXIMUM_COLUMNS}


def read_parties(
    members: Path | None = None, logins: Path | None = None, maxima: Path | None = None
) -> ImportParties:
    """The problems of all the files are reported together."""
    parts, problems = {}, []
    readers = {
        "members": (members, _read_members),
        "users": (logins, _read_logins),
        "maxima": (maxima, _read_maxima),
    }
    for part, (path, read) in readers.items():
        try:
            parts[part] = read(path) if path else []
        except TableError as error:
            problems += error.problems
    if problems:
        raise TableError(problems)
    return ImportParties.model_validate(parts)


def _read_members(path: Path) -> list[SetMember]:
    return _read(path, MEMBER_COLUMNS, ["member"], SetMember.model_validate)


def _read_logins(path: Path) -> list[SetUser]:
    def build(row: Row) -> SetUser:
        levels = {privilege: row[privilege] for privilege in Privilege if row[privilege] is not None}
        return SetUser(
            levels=levels, **{name: row[name] for name in ("user", "member", "name", "roles", "enabled")}
        )

    return _read(path, LOGIN_COLUMNS, ["user"], build)


def _read_maxima(path: Path) -> list[SetMaximum]:
    def build(row: Row) -> SetMaximum:
        return SetMaximum(member=row["member"], for_privilege=row["privilege"], level=row["level"])

    return _read(path, MAXIMUM_COLUMNS, ["member", "privilege"], build)


def login_row(user: UserView) -> dict[str, Any]:
    fields = {
        "user": user.id,
        "member": user.organisation,
        "name": user.name,
        "roles": " ".join(user.roles),
        "enabled": user.enabled,
    }
    return fields | {privilege.value: int(level) for privilege, level in user.levels.items()}


def _read(path: Path, columns: Sequence[Column], key: list[str], build: Callable[[Row], C]) -> list[C]:
    commands = []
    with open_table(path, columns) as table:
        for row in table.unique(*key):
            try:
                commands.append(build(row))
            except ValidationError as error:
                for field, rule in field_problems(error):
                    table.refuse(row, field.removeprefix("levels."), rule)
    return commands
