"""Which roles and levels a user can be given."""

from collections.abc import Mapping
from typing import Any

from domain.admin.commands import SetUser
from domain.errors import Invalid
from domain.rights import (
    PRIVILEGE_NAMES,
    ROLES_OPEN_TO,
    Kind,
    Privilege,
    Role,
    is_feed,
    privileges_of,
    role_list,
)


def roles_open_to(kind: Kind, is_operator: bool) -> set[Role]:
    """A CM that operates the installation itself has the roles of the house."""
    return ROLES_OPEN_TO[Kind.HOUSE if is_operator and kind == Kind.CM else kind]


def entitle(
    command: SetUser, kind: Kind, maxima: Mapping[Privilege, int], held: Mapping[str, int], is_operator: bool
) -> dict[str, int]:
    """The levels that the user holds after the command."""
    if closed := [role for role in command.roles if role not in roles_open_to(kind, is_operator)]:
        raise Invalid(
            "role_not_open", f"roles: {closed[0]} is not open to users of this {kind}.", field="roles"
        )
    if is_feed(command.roles) and len(set(command.roles)) > 1:
        raise Invalid("role_not_open", "roles: a feed or a gateway holds no other role.", field="roles")
    privileges = privileges_of(command.roles)
    for privilege, level in command.levels.items():
        name, field = PRIVILEGE_NAMES[privilege], f"levels.{privilege}"
        if level and privilege not in privileges:
            raise Invalid(
                "privilege_not_in_roles", f"levels: none of these roles includes {name}.", field=field
            )
        if level > maxima[privilege]:
            message = f"levels: {name} is {level}, above the organisation's maximum of {maxima[privilege]}."
            raise Invalid("above_maximum", message, field=field, limit=int(maxima[privilege]), actual=level)
    return {
        privilege.value: int(command.levels.get(privilege, held.get(privilege, maxima[privilege])))
        for privilege in privileges
    }


def describe_change(before: Mapping[str, Any] | None, after: Mapping[str, Any]) -> str:
    """Describes the change to a user's `name`, `roles`, `levels` and `enabled`."""
    old = before or {"name": after["name"], "roles": [], "levels": {}, "enabled": True}
    parts = [
        *([f"named {after['name']}"] if old["name"] != after["name"] else []),
        *([role_list(after["roles"])] if old["roles"] != after["roles"] else []),
        *(
            f"{PRIVILEGE_NAMES[privilege]} at {level}"
            for privilege, level in after["levels"].items()
            if old["levels"].get(privilege) != level
        ),
        *(["enabled" if after["enabled"] else "disabled"] if old["enabled"] != after["enabled"] else []),
    ]
    return f"{'changed' if before else 'added'}: {', '.join(parts)}"
