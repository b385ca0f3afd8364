"""Loading members for the rules, and saving what the rules changed."""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import Select, Text, bindparam, cast, delete, func, select

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.arp.rows import from_row, to_row
from backend.features.arp.tables import figures, member_history
from domain.arp.book import Book
from domain.arp.state import Member

_PLAIN = ("id", "name", "clearer", "currency", "version")
MEMBERS = select(
    figures.c.amounts,
    figures.c.trend,
    func.coalesce(figures.c.taken_at, figures.c.at),
    cast(members.c.standing, Text),
    *members.c[_PLAIN],
).select_from(members.outerjoin(figures, figures.c.member == members.c.id))

_named, _clients = members.alias(), members.alias()
_clearers = (
    select(func.coalesce(_named.c.clearer, _named.c.id))
    .where(_named.c.id.in_(bindparam("ids", expanding=True)))
    .cte()
)
_their_clients = select(_clients.c.id).where(_clients.c.clearer.in_(select(_clearers)))
# With an OR in place of the union, PostgreSQL would read every member.
_FAMILIES = MEMBERS.where(members.c.id.in_(select(_clearers).union_all(_their_clients)))


class Stored(NamedTuple):
    member: Member
    trend: bytes
    figures_at: datetime | None


def load(session: Session, statement: Select[*tuple[Any, ...]], **parameters: object) -> dict[str, Stored]:
    found = {}
    for amounts, trend, at, *row in session.rows(statement, **parameters):
        member = _parsed(*row).with_figures({name: Decimal(each) for name, each in (amounts or {}).items()})
        found[member.id] = Stored(member, trend or b"", at)
    # Sorting these wide rows is much slower in SQL.
    return {id: found[id] for id in sorted(found)}


@lru_cache(maxsize=2_048)
def _parsed(standing: str, *plain: object) -> Member:
    """Cached, because each batch of figures loads members that have not changed since the last."""
    return from_row({"standing": json.loads(standing), **dict(zip(_PLAIN, plain, strict=True))})


def load_families(session: Session, ids: Collection[str] | None) -> dict[str, Stored]:
    """Each of these members with its CM and all NCMs of that CM. With None, every member."""
    return load(session, MEMBERS) if ids is None else load(session, _FAMILIES, ids=list(ids))


@contextmanager
def open_book(tx: Transaction, ids: Collection[str] | None) -> Iterator[Book]:
    """The families of these members, saved at the end of the block."""
    with book_of(tx, load_families(tx, ids)) as book:
        yield book


@contextmanager
def book_of(tx: Transaction, stored: dict[str, Stored]) -> Iterator[Book]:
    book = Book({id: each.member for id, each in stored.items()}, tx, tx.resources.legal_texts)
    yield book
    changed = [book.members[id] for id in sorted(book.changed)]
    save(tx, changed)
    if emptied := [each.id for each in changed if not each.figures and stored[each.id].figures_at]:
        tx.execute(delete(figures).where(figures.c.member.in_(emptied)))


def save(tx: Transaction, changed: Collection[Member]) -> None:
    if not changed:
        return
    rows = [to_row(member) for member in changed]
    tx.upsert(members, [row | {"tick": tx.tick} for row in rows])
    tx.upsert(
        member_history, [{"member": row["id"], "tick": tx.tick, "at": tx.now, "row": row} for row in rows]
    )
    tx.touch("members")


def note_roster_change(tx: Transaction) -> None:
    """Records that a member was added or changed clearer, so that consoles reload the whole board."""
    tx.head_changes["roster_tick"] = tx.tick
    tx.touch("roster")


def members_as_of(session: Session, moment: datetime) -> dict[str, Member]:
    """Every member as it stood then, without figures, whether or not the caller may see it."""
    past = member_history.alias()
    last_change = (
        select(past.c.row)
        .where(past.c.member == members.c.id, past.c.at <= moment)
        .order_by(past.c.at.desc(), past.c.tick.desc())
        .limit(1)
        .scalar_subquery()
    )
    rows = session.connection.scalars(select(last_change).select_from(members).order_by(members.c.id))
    return {row["id"]: from_row(row) for row in rows if row}
