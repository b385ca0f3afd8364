"""The highest level that an organisation's users may hold."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from sqlalchemy import bindparam, select, update

from backend.core.hooks import handles
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.tables import members, users
from backend.features.accounts.administered import ENTITLEMENTS, record_for
from backend.features.accounts.tables import maxima
from domain.admin.commands import SetMaximum
from domain.admin.views import MaximumView
from domain.base import HOUSE
from domain.errors import Forbidden, Invalid, member_not_found
from domain.money import counted
from domain.rights import DEFAULT_MAXIMA, PRIVILEGE_NAMES, Level, Privilege

_CHOSEN = select(maxima).where(maxima.c.organisation.in_(bindparam("organisations", expanding=True)))


def _chosen(session: Session, organisations: Collection[str]) -> dict[tuple[str, str], tuple[int, int]]:
    """The level and version of each maximum that the house has set."""
    rows = session.rows(_CHOSEN, organisations=list(organisations))
    return {(row.organisation, row.privilege): (row.level, row.version) for row in rows}


def maxima_of(session: Session, organisations: list[str]) -> list[MaximumView]:
    chosen = _chosen(session, organisations)
    return [
        MaximumView(member=organisation, privilege=privilege, level=Level(level), version=version)
        for organisation in organisations
        for privilege, default in DEFAULT_MAXIMA.items()
        for level, version in [chosen.get((organisation, privilege), (default, 0))]
    ]


@handles
def set_maximum(tx: Transaction, command: SetMaximum) -> None:
    editor = MaximaEditor(tx, {command.member})
    editor.set(command)
    editor.save()


class MaximaEditor:
    """Sets any number of these organisations' maxima with a few statements."""

    def __init__(self, tx: Transaction, organisations: Collection[str]) -> None:
        self._tx = tx
        self._known = {
            HOUSE,
            *tx.connection.scalars(select(members.c.id).where(members.c.id.in_(organisations))),
        }
        self._chosen = _chosen(tx, organisations)
        self._users: dict[str, list[dict[str, Any]]] = defaultdict(list)
        theirs = select(*users.c["id", "organisation", "levels"]).where(
            users.c.organisation.in_(organisations)
        )
        for user in tx.rows(theirs.order_by(users.c.id)):
            self._users[user.organisation].append({"user": user.id, "levels": user.levels})
        self._changed: dict[tuple[str, str], dict[str, Any]] = {}

    def set(self, command: SetMaximum) -> None:
        organisation, privilege = key = command.member, command.for_privilege
        self._check(command)
        old_level, old_version = self._chosen.get(key, (DEFAULT_MAXIMA[privilege], 0))
        self._tx.check_version(old_version)
        if old_level == command.level:
            return
        lowered = [
            user for user in self._users[organisation] if user["levels"].get(privilege, 0) > command.level
        ]
        text = f"Maximum of {organisation} for {PRIVILEGE_NAMES[privilege]} set to {command.level}"
        version = record_for(
            self._tx,
            organisation,
            "maximum_set",
            f"{text}; {counted(len(lowered), 'user')} lowered" if lowered else text,
            before={"level": int(old_level)},
            after={"level": command.level},
            detail={"privilege": privilege.value, "lowered": [user["user"] for user in lowered]},
        )
        self._chosen[key] = command.level, version
        row = {"organisation": organisation, "privilege": privilege.value}
        self._changed[key] = row | {"level": command.level, "version": version}
        for user in lowered:
            user.update(levels=user["levels"] | {privilege.value: command.level}, version=version)

    def _check(self, command: SetMaximum) -> None:
        if not self._tx.caller.is_house:
            raise Forbidden("house_only", "Only the house sets maxima.")
        if command.member not in self._known:
            raise member_not_found(command.member)
        is_own = command.member in (HOUSE, self._tx.caller.organisation)
        if is_own and command.for_privilege == Privilege.USERS and command.level < Level.APPROVE:
            raise Invalid(
                "would_lock_out", "level must be 2 or 3, or nobody could ever raise it again.", field="level"
            )

    def save(self) -> None:
        if self._changed:
            self._tx.upsert(maxima, list(self._changed.values()))
            lowered = [
                user for colleagues in self._users.values() for user in colleagues if "version" in user
            ]
            self._tx.execute(update(users).where(users.c.id == bindparam("user")), lowered)
            self._tx.touch(ENTITLEMENTS)
