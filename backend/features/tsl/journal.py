"""Reads and extends the journal, and keeps its latest states in memory.

`current_book(session)` is what other features call. It costs a dictionary look-up while nothing has changed,
and after a change, on whichever server, only that change is read.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from itertools import starmap
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, insert, select

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.tsl.caches import cache_named
from backend.features.tsl.tables import changes, versions
from domain.bulk import in_bulk
from domain.tsl.book import Book
from domain.tsl.edits import EDIT_TYPES, SUBJECTS, Edits, Party, owner

TOPIC = "tsl"

Owner = tuple[Party, str | None]
# One version's edits by owner, with their stored JSON. It can be built before the write lock is taken.
Entry = dict[Owner, tuple[Edits, str]]


class State(NamedTuple):
    version: int
    token: str
    book: Book


EMPTY = State(0, "", Book())


def encode(edits: Edits) -> str:
    return json.dumps({subject: rows for subject, rows in vars(edits).items() if rows}, separators=(",", ":"))


def decode(texts: Iterable[str]) -> Edits:
    edits = Edits()
    for text in texts:
        for subject, rows in json.loads(text).items():
            getattr(edits, subject).extend(starmap(EDIT_TYPES[subject], rows))
    return edits


def by_owner(edits: Edits) -> dict[Owner, Edits]:
    groups: dict[Owner, Edits] = defaultdict(Edits)
    for subject in SUBJECTS:
        for edit in getattr(edits, subject):
            getattr(groups[owner(edit)], subject).append(edit)
    return groups


def current_book(session: Session) -> Book:
    return current(session).book


def current(session: Session) -> State:
    state: State | None = cache_named(session.resources, "states").get(session.revision(TOPIC))
    return state or state_at(session, session.scalar(select(func.max(versions.c.version))) or 0)


def version_at(session: Session, moment: datetime) -> int:
    return session.scalar(select(func.max(versions.c.version)).where(versions.c.at <= moment)) or 0


@in_bulk()
def state_at(session: Session, version: int) -> State:
    """Starts from the nearest cached state whose token matches this database."""
    states = cache_named(session.resources, "states")
    known: list[State] = sorted(states.values(), key=lambda each: abs(each.version - version))
    asked = versions.c.version.in_([version, *(each.version for each in known)])
    tokens = {row.version: row.token for row in session.rows(select(versions).where(asked))}
    start = next((each for each in known if tokens.get(each.version) == each.token), EMPTY)
    if start.version > version:
        book = _book_at_earlier_version(session, start.book, version)
    else:
        book = start.book.edited(edits_between(session, start.version, version))
    state = State(version, tokens.get(version, ""), book)
    states.put(state.token, state)
    return state


def _book_at_earlier_version(session: Session, later: Book, version: int) -> Book:
    """Replays the journal for the participants that have changed since, and shares the others."""
    changed = {participant or "" for _, participant in owners_changed_since(session, version)}
    replayed = Book().edited(edits_between(session, 0, version, changes.c.participant.in_(changed)))
    exchange = replayed if "" in changed else later
    products = later.products if exchange.products == later.products else exchange.products
    kept = {name: own for name, own in later.participants.items() if name not in changed}
    return Book(products, exchange.exchange_limits, kept | replayed.participants)


def edits_between(session: Session, after: int, last: int, *conditions: ColumnElement[bool]) -> Edits:
    within = changes.c.version > after, changes.c.version <= last
    order = changes.c.version, changes.c.party, changes.c.participant
    return decode(
        row.edits
        for row in session.rows(select(changes.c.edits).where(*within, *conditions).order_by(*order))
    )


def owners_changed_since(session: Session, version: int) -> list[Owner]:
    found = select(changes.c.party, changes.c.participant).where(changes.c.version > version).distinct()
    return [(row.party, row.participant or None) for row in session.rows(found)]


def moved_since(session: Session, version: int) -> set[str]:
    return {
        row.moved for row in session.rows(select(versions.c.moved).where(versions.c.version > version))
    } - {None}


def entry_of(edits: Edits) -> Entry:
    return {whose: (own, encode(own)) for whose, own in by_owner(edits).items()}


def append(tx: Transaction, entry: Entry, after: Book, moved: str | None = None) -> None:
    """`after` is the present book with the entry's edits."""
    version, token = current(tx).version + 1, tx.touch(TOPIC)
    tx.execute(insert(versions), [{"version": version, "at": tx.now, "token": token, "moved": moved}])
    rows = [
        {"version": version, "party": party, "participant": participant or "", "edits": text}
        for (party, participant), (_, text) in entry.items()
    ]
    tx.execute(insert(changes), rows)
    # If the transaction rolls back, its token is never looked up, so this entry is harmless.
    cache_named(tx.resources, "states").put(token, State(version, token, after))
