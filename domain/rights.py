"""Roles, privileges and the levels at which a user holds them."""

from collections.abc import Iterable, Mapping
from enum import IntEnum, StrEnum

from domain.base import HOUSE


class Privilege(StrEnum):
    STOP_RELEASE = "stop_release"
    LIMITS = "limits"
    OWN_TSL = "own_tsl"
    CLIENT_TSL = "client_tsl"
    USERS = "users"
    REFERENCE_DATA = "reference_data"
    DEFAULT_MANAGEMENT = "default_management"
    SHIFT = "shift"


PRIVILEGE_NAMES = {
    Privilege.STOP_RELEASE: "stop and release",
    Privilege.LIMITS: "limit maintenance",
    Privilege.OWN_TSL: "own TSLs",
    Privilege.CLIENT_TSL: "TSLs for clients",
    Privilege.USERS: "user administration",
    Privilege.REFERENCE_DATA: "reference data",
    Privilege.DEFAULT_MANAGEMENT: "default management",
    Privilege.SHIFT: "shift duties",
}


class Level(IntEnum):
    NONE = 0
    REQUEST = 1
    APPROVE = 2
    ALONE = 3


class Role(StrEnum):
    RISK_MANAGER = "risk_manager"
    RISK_LIMIT_MANAGER = "risk_limit_manager"
    RISK_MANAGER_VIEW = "risk_manager_view"
    SERVICE_ADMINISTRATOR = "service_administrator"
    CM_SERVICE_ADMINISTRATOR = "cm_service_administrator"
    HOUSE_ADMINISTRATOR = "house_administrator"
    FEED = "feed"
    GATEWAY = "gateway"


ROLE_NAMES = {
    Role.RISK_MANAGER: "Risk Manager",
    Role.RISK_LIMIT_MANAGER: "Risk Limit Manager",
    Role.RISK_MANAGER_VIEW: "Risk Manager View",
    Role.SERVICE_ADMINISTRATOR: "Service Administrator",
    Role.CM_SERVICE_ADMINISTRATOR: "CM Service Administrator",
    Role.HOUSE_ADMINISTRATOR: "House Administrator",
    Role.FEED: "Feed",
    Role.GATEWAY: "Gateway",
}


class Kind(StrEnum):
    """What an organisation is."""

    HOUSE = "HOUSE"
    CM = "CM"
    NCM = "NCM"


_ADMINISTRATION = {Privilege.USERS, Privilege.OWN_TSL}
_LIMIT_KEEPING = {Privilege.LIMITS, Privilege.SHIFT, Privilege.DEFAULT_MANAGEMENT}

ROLE_PRIVILEGES: Mapping[Role, set[Privilege]] = {
    Role.RISK_MANAGER: _LIMIT_KEEPING | {Privilege.STOP_RELEASE},
    Role.RISK_LIMIT_MANAGER: _LIMIT_KEEPING,
    Role.RISK_MANAGER_VIEW: set(),
    Role.SERVICE_ADMINISTRATOR: _ADMINISTRATION,
    Role.CM_SERVICE_ADMINISTRATOR: _ADMINISTRATION | {Privilege.CLIENT_TSL},
    Role.HOUSE_ADMINISTRATOR: _ADMINISTRATION | {Privilege.CLIENT_TSL, Privilege.REFERENCE_DATA},
    Role.FEED: set(),
    Role.GATEWAY: set(),
}

FEED_ROLES = frozenset({Role.FEED, Role.GATEWAY})
"""The roles of programs. They have tokens instead of a password, and no privileges."""

HOUSE_ROLES: list[Role] = [role for role in Role if role not in FEED_ROLES]

ROLES_OPEN_TO: Mapping[Kind, set[Role]] = {
    Kind.HOUSE: set(Role),
    Kind.CM: set(Role) - {Role.HOUSE_ADMINISTRATOR},
    Kind.NCM: set(Role) - {Role.HOUSE_ADMINISTRATOR, Role.RISK_MANAGER, Role.CM_SERVICE_ADMINISTRATOR},
}

# So a stop needs two people, and nobody can make their own second user.
DEFAULT_MAXIMA: Mapping[Privilege, Level] = dict.fromkeys(Privilege, Level.ALONE) | {
    Privilege.STOP_RELEASE: Level.APPROVE,
    Privilege.USERS: Level.APPROVE,
}


def privileges_of(roles: Iterable[Role]) -> list[Privilege]:
    held = {privilege for role in roles for privilege in ROLE_PRIVILEGES[role]}
    return [privilege for privilege in Privilege if privilege in held]


def is_feed(roles: Iterable[str]) -> bool:
    return not FEED_ROLES.isdisjoint(roles)


def kind_of(organisation: str, clearer: str | None) -> Kind:
    if organisation == HOUSE:
        return Kind.HOUSE
    return Kind.NCM if clearer else Kind.CM


def role_list(roles: Iterable[Role]) -> str:
    return ", ".join(ROLE_NAMES[role] for role in roles)
