"""Files of members, logins and maxima. What `riskdesk admin` prints as CSV reads back here."""

import re
from pathlib import Path
from typing import Any

from domain.admin.commands import ImportParties, SetMaximum, SetMember, SetUser
from domain.admin.views import UserView
from domain.rights import Level, Privilege, Role
from formats.records import records
from formats.tables import ID, TEXT, WHOLE, YES_NO, Column, TableError, keyword, open_table
from formats.tables.columns import Cell, Context

_role = keyword(Role)


def _roles(cell: Cell, context: Context) -> tuple[Role, ...]:
    """`risk_manager feed`, or `Risk Manager, Feed`."""
    listed = [part.strip() for part in re.split(r"[,;+|/]", str(cell)) if part.strip()]
    names = [name for part in listed for name in (part.split() if "_" in part else [part])]
    return tuple(_role(name, context) for name in names)


def _level(cell: Cell, context: Context) -> int:
    level: int = WHOLE(cell, context)
    if level > Level.ALONE:
        raise ValueError(f"{level} is no level: they go from 0 to 3")
    return level


def _capitals(cell: Cell, context: Context) -> str:
    return str(ID(cell, context)).upper()


MEMBER_COLUMNS = [
    Column("member", _capitals, aliases=["id"]),
    Column("name", TEXT, aliases=["member_name", "company", "company_name", "firm_name", "legal_name"]),
    Column("clearer", _capitals, aliases=["cleared_by"], optional=True),
    Column("currency", _capitals, aliases=["clearing_currency"], optional=True),
]
LOGIN_COLUMNS = [
    Column("user", ID),
    Column("member", _capitals, aliases=["organisation"], optional=True),
    Column("name", TEXT, aliases=["full_name"], optional=True),
    Column("roles", _roles, aliases=["role"]),
    Column("enabled", YES_NO, aliases=["active"], optional=True),
    *(Column(privilege.value, _level, optional=True) for privilege in Privilege),
]
MAXIMUM_COLUMNS = [
    Column("member", _capitals),
    Column("privilege", keyword(Privilege)),
    Column("level", _level),
]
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
    with open_table(path, MEMBER_COLUMNS) as table:
        return [member for _, member in records(table, SetMember, table.unique("member"))]


def _read_logins(path: Path) -> list[SetUser]:
    with open_table(path, LOGIN_COLUMNS) as table:
        rows = table.unique("user")
        for row in rows:
            row["levels"] = {
                privilege: row[privilege] for privilege in Privilege if row[privilege] is not None
            }
        return [user for _, user in records(table, SetUser, rows)]


def _read_maxima(path: Path) -> list[SetMaximum]:
    with open_table(path, MAXIMUM_COLUMNS) as table:
        rows = table.unique("member", "privilege")
        for row in rows:
            row["for_privilege"] = row["privilege"]
        return [maximum for _, maximum in records(table, SetMaximum, rows)]


def login_row(user: UserView) -> dict[str, Any]:
    fields = {
        "user": user.id,
        "member": user.organisation,
        "name": user.name,
        "roles": " ".join(user.roles),
        "enabled": user.enabled,
    }
    return fields | {privilege.value: int(level) for privilege, level in user.levels.items()}
