"""Users, their levels, passwords and tokens."""

from collections.abc import Mapping
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.dialogs.numbers import whole_field
from console.panes.accounts.wording import LEVEL_NAMES, privilege_name
from console.shell.shell import Shell
from domain.admin.commands import ConfirmUser, IssueFeedToken, ResetPassword, RevokeTokens, SetUser
from domain.admin.entitlements import roles_open_to
from domain.admin.second_factor import RequireSecondFactor, ResetSecondFactor
from domain.admin.views import UserView
from domain.base import HOUSE
from domain.rights import FEED_ROLES, ROLE_NAMES, Kind, Role, is_feed, role_list
from widgets.details import Block, Pair
from widgets.fields import Choice, Field, yes_no

# Within each of these, a role includes those after it. So two choices cover every combination.
_RISK_ROLES = (Role.RISK_MANAGER, Role.RISK_LIMIT_MANAGER, Role.RISK_MANAGER_VIEW, Role.FEED, Role.GATEWAY)
_ADMIN_ROLES = (Role.HOUSE_ADMINISTRATOR, Role.CM_SERVICE_ADMINISTRATOR, Role.SERVICE_ADMINISTRATOR)


def _role_choices(open_roles: set[Role], held: list[Role]) -> list[Field]:
    def choice(name: str, label: str, roles: tuple[Role, ...], **options: Any) -> Choice:
        offered = {None: "none"} | {role: ROLE_NAMES[role] for role in roles if role in open_roles}
        return Choice(
            name, label, next((role for role in roles if role in held), None), options=offered, **options
        )

    return [
        choice("risk_role", "Risk role", _RISK_ROLES),
        choice(
            "admin_role",
            "Admin role",
            _ADMIN_ROLES,
            when=lambda values: values["risk_role"] not in FEED_ROLES,
        ),
    ]


def _roles(values: Mapping[str, Any], held: list[Role]) -> list[Role]:
    """The chosen roles. An unchanged choice keeps the lesser roles that the user also holds."""
    roles: list[Role] = []
    for chosen, ladder in ((values["risk_role"], _RISK_ROLES), (values["admin_role"], _ADMIN_ROLES)):
        before = [role for role in ladder if role in held]
        roles += before if before[:1] == [chosen] else [chosen] if chosen else []
    if not roles:
        raise ValueError("Choose at least one role.")
    return roles


def new_user(shell: Shell, organisation: str | None) -> CommandDialog:
    me = shell.state.me
    fields = [Field("user", "User ID", parse=str.lower), Field("name", "Name", required=False)]
    if me.is_house:
        fields.append(
            Field(
                "member",
                "Member",
                organisation or HOUSE,
                suggest=[HOUSE, *sorted(shell.state.members)],
                strict=True,
            )
        )

    def build(values: Values) -> SetUser:
        member = values.get("member", me.organisation)
        return SetUser(
            user=values["user"],
            name=values["name"],
            member=member,
            roles=_roles(values, []),
            expected_version=0,
        )

    fields += _role_choices(roles_open_to(me.kind, me.is_house), [Role.RISK_MANAGER_VIEW])
    return CommandDialog(shell, SetUser, "New user", fields, build=build, verb="Add")


def _unchanged(user: UserView) -> dict[str, Any]:
    return {
        "user": user.id,
        "member": user.organisation,
        "roles": user.roles,
        "expected_version": user.version,
    }


def edit_user(shell: Shell, user: UserView) -> CommandDialog:
    me, member = shell.state.me, shell.state.members.get(user.organisation)
    is_operator = me.is_house and me.organisation == user.organisation
    fields = [
        Field("name", "Name", user.name, required=False),
        *_role_choices(roles_open_to(member.kind if member else Kind.HOUSE, is_operator), user.roles),
        yes_no("enabled", "Enabled", user.enabled, hint="Disabling ends the user's logins at once"),
    ]

    def build(values: Values) -> SetUser:
        changes = {
            "name": values["name"] or "",
            "roles": _roles(values, user.roles),
            "enabled": values["enabled"],
        }
        return SetUser(**_unchanged(user) | changes)

    return CommandDialog(shell, SetUser, f"Change user {user.id}", fields, build=build)


def edit_levels(shell: Shell, user: UserView) -> CommandDialog:
    fields = [
        Choice(name, privilege_name(name), level, options=LEVEL_NAMES) for name, level in user.levels.items()
    ]
    return CommandDialog(
        shell,
        SetUser,
        f"Levels of {user.id}",
        fields,
        build=lambda values: SetUser.model_validate(_unchanged(user) | {"levels": values}),
    )


def new_secret(shell: Shell, user: UserView) -> CommandDialog:
    target = {"user": user.id, "expected_version": user.version}
    if is_feed(user.roles):
        days = whole_field("days", "Good for", 365, "days")
        return CommandDialog(
            shell, IssueFeedToken, f"New token for {user.id}", [days], fixed=target, verb="Issue"
        )
    intro: list[Block] = [
        Pair("Roles", role_list(user.roles)),
        "This ends their logins. The new password lapses with the business day.",
    ]
    title = f"Reset the password of {user.id}"
    return CommandDialog(shell, ResetPassword, title, fixed=target, intro=intro, verb="Reset", dangerous=True)


def confirm_user(shell: Shell, user: UserView) -> CommandDialog:
    intro: list[Block] = [
        Pair("Password seen by", ", ".join(user.password_seen_by) or "nobody else"),
        f"Ask {user.name or 'its owner'} in person whether they chose the present password themselves, "
        "and can log in with it. If not, reset it instead.",
    ]
    target = {"user": user.id, "expected_version": user.version}
    title = f"Confirm who holds {user.id}"
    return CommandDialog(shell, ConfirmUser, title, fixed=target, intro=intro, verb="Confirm", dangerous=True)


def revoke_tokens(shell: Shell, user: UserView) -> CommandDialog:
    which = Choice("token_id", "Token", options={None: "all"} | {token.id: token.id for token in user.tokens})
    return CommandDialog(
        shell,
        RevokeTokens,
        f"Revoke tokens of {user.id}",
        [which],
        fixed={"user": user.id},
        verb="Revoke",
        dangerous=True,
    )


def reset_second_factor(shell: Shell, user: UserView) -> CommandDialog:
    target = {"user": user.id, "expected_version": user.version}
    intro = ["This ends their logins. Their password alone then lets them in, until they enrol again."]
    title = f"Reset the second factor of {user.id}"
    return CommandDialog(
        shell, ResetSecondFactor, title, fixed=target, intro=intro, verb="Reset", dangerous=True
    )


def require_second_factor(shell: Shell, user: UserView) -> CommandDialog:
    hint = "Users who have none must enrol at their next login"
    fields = [yes_no("required", "Required", user.second_factor_required, hint=hint)]
    title = f"Second factor at {user.organisation}"
    return CommandDialog(shell, RequireSecondFactor, title, fields, fixed={"member": user.organisation})
