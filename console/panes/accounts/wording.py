"""Roles, privileges and levels in words."""

from domain.admin.views import UserView
from domain.rights import PRIVILEGE_NAMES, Level, Privilege, is_feed
from widgets.text import Span

LEVEL_NAMES = {
    Level.NONE: "0 nothing",
    Level.REQUEST: "1 request",
    Level.APPROVE: "2 approve",
    Level.ALONE: "3 alone",
}
LEVEL_MEANINGS = {
    Level.NONE: "not at all",
    Level.REQUEST: "may request",
    Level.APPROVE: "may request, and approve others' requests",
    Level.ALONE: "may act alone, and approve",
}


def privilege_name(privilege: Privilege) -> str:
    name = PRIVILEGE_NAMES[privilege]
    return name[0].upper() + name[1:]


def user_state(user: UserView) -> Span:
    if not user.enabled:
        return Span("disabled", "bad")
    if user.must_change_password:
        return Span("new password", "warn")
    return Span("unconfirmed", "warn") if user.password_seen_by else Span("enabled", "good")


def confirmation_due(user: UserView) -> Span:
    seen_by = " or ".join(user.password_seen_by)
    return Span(f"Cannot pair with {seen_by}, who may know the password, until confirmed.", "warn")


def second_factor(user: UserView) -> Span | None:
    if user.has_second_factor:
        return Span("enrolled", "good")
    is_due = user.second_factor_required and not is_feed(user.roles)
    return Span("required, and not enrolled yet", "warn") if is_due else None
