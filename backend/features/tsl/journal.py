"""Reads and extends the journal, and keeps its latest states in memory.

Other features call `current_book`, which is always quick. `current` and `state_at` give whole books, so a
server leaves them to its worker once the journal is large.
"""

from collections import defaultdict
from collections.abc import Iterable

from sqlalchemy import ColumnElement, insert, select

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.tsl import paged_book, pages
from backend.features.tsl.caches import cache_named
from backend.features.tsl.encoding import decode
from backend.features.tsl.history import (
    LARGE,
    TOPIC,
    Owner,
    State,
    latest_version,
    nearest,
    owners_changed_since,
)
from backend.features.tsl.tables import changes, versions
from backend.features.tsl.tables import pages as stored_pages
from domain.bulk import in_bulk
from domain.tsl.book import Book
from domain.tsl.edits import SUBJECTS, Edits, owner


def by_owner(edits: Edits) -> dict[Owner, Edits]:
    groups: dict[Owner, Edits] = defaultdict(Edits)
    for subject in SUBJECTS:
        for edit in getattr(edits, subject):
            getattr(groups[owner(edit)], subject).append(edit)
    return groups


def is_large(session: Session) -> bool:
    return pages.hold_more_than(session, LARGE)


def current(session: Session) -> State:
    if session.resources.has_workers and is_large(session):
        session.resources.continue_in_worker("tsl")
    state: State | None = cache_named(session.resources, "states").get(session.revision(TOPIC))
    return state or state_at(session, latest_version(session))


def current_book(session: Session) -> Book:
    """For other features. Use it only while the session is open, and only to look things up."""
    whole: State | None = cache_named(session.resources, "states").get(session.revision(TOPIC))
    return paged_book.cached(session) or (whole.book if whole else paged_book.opened(session))


@in_bulk()
def state_at(session: Session, version: int) -> State:
    states = cache_named(session.resources, "states")
    start = nearest(session, states.values(), version)
    if start.version > version:
        book = _book_at_earlier_version(session, start.book, version)
    else:
        book = start.book.edited(edits_between(session, start.version, version))
    token = session.scalar(select(versions.c.token).where(versions.c.version == version))
    state = State(version, token or "", book)
    states.put(state.token, state)
    return state


def _book_at_earlier_version(session: Session, later: Book, version: int) -> Book:
    """Replays the journal for the participants that have changed since, and shares the others."""
    changed = {participant or "" for _, participant in owners_changed_since(session, version)}
    replayed = Book().edited(edits_between(session, 0, version, stored_pages.c.participant.in_(changed)))
    exchange = replayed if "" in changed else later
    products = later.products if exchange.products == later.products else exchange.products
    kept = {name: own for name, own in later.participants.items() if name not in changed}
    return Book(products, exchange.exchange_limits, kept | replayed.participants, exchange.migrating)


def edits_between(session: Session, after: int, last: int, *conditions: ColumnElement[bool]) -> Edits:
    found = pages.in_order(versions.c.version > after, versions.c.version <= last, *conditions)
    return decode(session.connection.scalars(found))


def append(
    tx: Transaction, edits: Edits, owners: Iterable[Owner], after: Book | None, moved: str | None = None
) -> int:
    """Returns the new version. `after` is the present book with the edits, if the caller has the whole."""
    version, token = latest_version(tx) + 1, tx.touch(TOPIC)
    tx.memory[TOPIC] = version
    if not tx.is_preview:
        pages.write(tx, token, edits)
    tx.execute(insert(versions), [{"version": version, "at": tx.now, "token": token, "moved": moved}])
    rows = [{"version": version, "party": party, "participant": name or ""} for party, name in owners]
    tx.execute(insert(changes), rows)
    if after:
        # If the transaction rolls back, its token is never looked up, so this entry is harmless.
        cache_named(tx.resources, "states").put(token, State(version, token, after))
    return version


def append_unchecked(tx: Transaction, edits: Edits) -> int:
    """For demo data and benchmarks."""
    return append(tx, edits, by_owner(edits), current(tx).book.edited(edits))
