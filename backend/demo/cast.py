"""The firms and logins that every scenario has. All are invented."""

from collections.abc import Sequence

from backend.core.transaction import Transaction
from backend.db.tables import users
from backend.demo.seeding import Seeding
from backend.features.accounts.passwords import hash_given
from backend.features.accounts.tables import maxima
from backend.features.arp.store import note_roster_change, save
from domain.admin.members import admission
from domain.arp.state import Member
from domain.base import HOUSE
from domain.rights import HOUSE_ROLES, Level, Privilege, Role, privileges_of

PASSWORD = "demo"

FIRMS = [
    ("ALPFR", "Alpenfirn Clearing", None, "EUR"),
    ("BERZH", "Bernholt Bank", None, "EUR"),
    ("NOVLO", "Nova Trading", "ALPFR", "EUR"),
    ("ORBAM", "Orbam Markets", "ALPFR", "EUR"),
    ("KITPA", "Kitepath Capital", "BERZH", "EUR"),
]

_CM_ROLES = [Role.RISK_MANAGER, Role.CM_SERVICE_ADMINISTRATOR]
_NCM_ROLES = [Role.RISK_LIMIT_MANAGER, Role.SERVICE_ADMINISTRATOR]
LOGINS: list[tuple[Sequence[str], str, Sequence[Role]]] = [
    (("ops1", "ops2"), HOUSE, HOUSE_ROLES),
    (("feed",), HOUSE, [Role.FEED]),
    (("alp1", "alp2"), "ALPFR", _CM_ROLES),
    (("alpview",), "ALPFR", [Role.RISK_MANAGER_VIEW]),
    (("gateway",), "ALPFR", [Role.GATEWAY]),
    (("ber1", "ber2"), "BERZH", _CM_ROLES),
    (("nov1", "nov2"), "NOVLO", _NCM_ROLES),
]


def admit(tx: Transaction, newcomers: Sequence[Member]) -> None:
    """Many members at once, without the checks of `set_member`."""
    for member in newcomers:
        member.version = tx.emit(admission(member))
    save(tx, newcomers)
    note_roster_change(tx)


def add_logins(tx: Transaction, ids: Sequence[str], organisation: str, roles: Sequence[Role]) -> None:
    """Stop and release at level 2, everything else at level 3."""
    levels = {
        privilege.value: int(Level.APPROVE if privilege == Privilege.STOP_RELEASE else Level.ALONE)
        for privilege in privileges_of(roles)
    }
    shared = {"organisation": organisation, "roles": list(roles), "levels": levels, "enabled": True}
    password = {"password_hash": hash_given(PASSWORD), "must_change_password": False}
    tx.execute(users.insert(), [{"id": id, "name": "", "version": 1} | shared | password for id in ids])
    raised = {"organisation": organisation, "privilege": Privilege.USERS.value, "level": int(Level.ALONE)}
    tx.upsert(maxima, [raised | {"version": 0}])


def seed_cast(seeding: Seeding) -> None:
    admit(seeding.tx, [Member(*firm) for firm in FIRMS])
    for ids, organisation, roles in LOGINS:
        add_logins(seeding.tx, ids, organisation, roles)
