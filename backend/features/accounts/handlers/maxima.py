"""The highest level that an organisation's users may hold."""

from sqlalchemy import select, update

from backend.core.hooks import handles
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.tables import users
from backend.features.accounts.tables import maxima
from domain.admin.commands import SetMaximum
from domain.admin.views import MaximumView
from domain.base import HOUSE
from domain.errors import Forbidden, Invalid
from domain.events import EventDraft
from domain.money import counted
from domain.rights import DEFAULT_MAXIMA, PRIVILEGE_NAMES, Level, Privilege


def maxima_of(session: Session, organisations: list[str]) -> list[MaximumView]:
    rows = session.rows(select(maxima).where(maxima.c.organisation.in_(organisations)))
    chosen = {(row.organisation, row.privilege): (row.level, row.version) for row in rows}
    return [
        MaximumView(member=organisation, privilege=privilege, level=level, version=version)
        for organisation in organisations
        for privilege, default in DEFAULT_MAXIMA.items()
        for level, version in [chosen.get((organisation, privilege), (default, 0))]
    ]


@handles
def set_maximum(tx: Transaction, command: SetMaximum) -> None:
    organisation, privilege = command.member, command.for_privilege
    if not tx.caller.is_house:
        raise Forbidden("house_only", "Only the house sets maxima.")
    if organisation != HOUSE:
        tx.member(organisation)
    elif privilege == Privilege.USERS and command.level < Level.APPROVE:
        raise Invalid(
            "would_lock_out", "level must be 2 or 3, or nobody could ever raise it again.", field="level"
        )
    old = next(each for each in maxima_of(tx, [organisation]) if each.privilege == privilege)
    tx.check_version(old.version)
    if old.level == command.level:
        return
    colleagues = tx.rows(
        select(users.c.id, users.c.levels).where(users.c.organisation == organisation).order_by(users.c.id)
    )
    lowered = [user for user in colleagues if user.levels.get(privilege, 0) > command.level]
    text = f"Maximum of {organisation} for {PRIVILEGE_NAMES[privilege]} set to {command.level}"
    version = tx.emit(
        EventDraft(
            type="maximum_set",
            text=f"{text}; {counted(len(lowered), 'user')} lowered" if lowered else text,
            member=None if organisation == HOUSE else organisation,
            before={"level": int(old.level)},
            after={"level": command.level},
            detail={"privilege": privilege.value, "lowered": [user.id for user in lowered]},
            audience=(organisation,),
        )
    )
    key = {"organisation": organisation, "privilege": privilege.value}
    tx.upsert(maxima, [key | {"level": command.level, "version": version}])
    for user in lowered:
        levels = user.levels | {privilege.value: command.level}
        tx.execute(update(users).where(users.c.id == user.id).values(levels=levels, version=version))
