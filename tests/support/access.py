"""The vocabulary of the access table: one user for each role in each organisation, and who may do what."""

from typing import NamedTuple

HOUSE, CM, NCM, SISTER, RIVAL, RIVALS_NCM = "HOUSE", "ALPFR", "NOVLO", "ORBAM", "BERZH", "KITPA"
EVERYWHERE = (HOUSE, CM, NCM, SISTER, RIVAL, RIVALS_NCM)

MANAGER, LIMIT_MANAGER, VIEWER = "risk_manager", "risk_limit_manager", "risk_manager_view"
ADMIN, CM_ADMIN, HOUSE_ADMIN, FEED = (
    "service_administrator",
    "cm_service_administrator",
    "house_administrator",
    "feed",
)
LIMIT_KEEPERS = (MANAGER, LIMIT_MANAGER)
ADMINS = (ADMIN, CM_ADMIN, HOUSE_ADMIN)
PEOPLE = (*LIMIT_KEEPERS, VIEWER, *ADMINS)

_NCM_ROLES = (LIMIT_MANAGER, VIEWER, ADMIN, FEED)
_CM_ROLES = (*_NCM_ROLES, MANAGER, CM_ADMIN)
ROLES = {HOUSE: (*_CM_ROLES, HOUSE_ADMIN), CM: _CM_ROLES, RIVAL: _CM_ROLES} | dict.fromkeys(
    (NCM, SISTER, RIVALS_NCM), _NCM_ROLES
)
ANONYMOUS = "anonymous"

# Words that no answer to an organisation may hold, unless its own request did.
HIDDEN_FROM = {
    HOUSE: (),
    CM: (RIVAL, RIVALS_NCM, "DESK1", "ber1"),
    NCM: (SISTER, RIVAL, RIVALS_NCM, "ber1"),
    SISTER: (NCM, RIVAL, RIVALS_NCM, "DESK1", "TRD001", "nov1", "ber1"),
    RIVAL: (CM, NCM, SISTER, "DESK1", "TRD001", "alp1", "nov1"),
    RIVALS_NCM: (CM, NCM, SISTER, "DESK1", "TRD001", "alp1", "nov1"),
}


def user_id(organisation, role):
    return f"{organisation.lower()}.{role}"


def who(organisations=EVERYWHERE, roles=PEOPLE):
    """Those users that exist among these organisations and roles. Combine with `|`."""
    organisations, roles = ([each] if isinstance(each, str) else each for each in (organisations, roles))
    return {user_id(each, role) for each in organisations for role in roles if role in ROLES[each]}


ALL_USERS = who(EVERYWHERE, (*PEOPLE, FEED))


class Case(NamedTuple):
    # `GET /v1/members/{id}`, or a command's type.
    name: str
    allowed: set
    method: str
    path: str
    params: dict | None = None
    json: object = None
    # Words that this answer may show to anyone, such as a defaulter's ID.
    public: tuple = ()
    # For a request that succeeds only once: an async function that makes it possible and returns its path.
    renew: object = None


def command(type, allowed, public=(), **fields):
    """Is previewed, so every user meets the same state. It must succeed for `allowed`."""
    return Case(type, allowed, "POST", "/v1/commands", {"preview": "true"}, {"type": type, **fields}, public)


def route(name, allowed, path=None, **more):
    method, pattern = name.split()
    return Case(name, allowed, method, path or pattern, **more)
