"""The journal's versions: when each was made, and whose data it changed."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, select

from backend.core.session import Session
from backend.features.tsl.tables import changes, versions
from domain.tsl.book import Book
from domain.tsl.edits import Party

TOPIC = "tsl"
# A journal with more edits takes too long to replay, and its book too long to copy, under the write lock.
LARGE = 5_000

Owner = tuple[Party, str | None]


class State(NamedTuple):
    version: int
    token: str
    book: Book


EMPTY = State(0, "", Book())


def latest_version(session: Session) -> int:
    # A transaction on a snapshot cannot read back the versions that it has added.
    return session.memory.get(TOPIC) or session.scalar(select(func.max(versions.c.version))) or 0


def version_at(session: Session, moment: datetime) -> int:
    return session.scalar(select(func.max(versions.c.version)).where(versions.c.at <= moment)) or 0


def nearest(session: Session, states: Iterable[State], version: int) -> State:
    """The state closest to a version, of those whose token matches this database."""
    known = sorted(states, key=lambda each: abs(each.version - version))
    asked = versions.c.version.in_([each.version for each in known])
    tokens = {row.version: row.token for row in session.rows(select(versions).where(asked))}
    return next((each for each in known if tokens.get(each.version) == each.token), EMPTY)


def owners_changed_since(session: Session, version: int) -> list[Owner]:
    found = select(changes.c.party, changes.c.participant).where(changes.c.version > version).distinct()
    return [(row.party, row.participant or None) for row in session.rows(found)]


def moved_since(session: Session, version: int) -> set[str]:
    return {
        row.moved for row in session.rows(select(versions.c.moved).where(versions.c.version > version))
    } - {None}
