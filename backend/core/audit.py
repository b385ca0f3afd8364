"""Checking the hash chain of the event log."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sqlalchemy import Connection, column, select, table

from backend.core.hash_chain import GENESIS, link
from backend.db.database import Database
from backend.db.tables import events, head

# Untyped, so that values come as they are stored, whatever was done to them.
_RAW = table(events.name, *(column(each.name) for each in events.c))


class Anchor(NamedTuple):
    """A hash that was once the head, and has been kept elsewhere since."""

    hash: str
    seq: int | None = None


class Verdict(NamedTuple):
    intact: bool
    message: str
    # The first event that cannot be trusted, where that can be told.
    first_bad: int | None
    # The last event that checked out.
    seq: int
    hash: str


def verify(database: Database, anchor: Anchor | None = None) -> Verdict:
    with database.reading() as connection:
        return _verify(connection, anchor)


def _verify(connection: Connection, anchor: Anchor | None) -> Verdict:
    last = connection.execute(select(head.c.seq, head.c.hash)).one()
    seq, previous = 0, GENESIS
    anchored = anchor is None or anchor.hash == GENESIS

    def broken(first_bad: int | None, message: str) -> Verdict:
        return Verdict(False, message, first_bad, seq, previous)

    for *values, stored in _rows(connection):
        if values[0] <= seq:
            return broken(values[0], f"Event {values[0]} was added.")
        if values[0] > seq + 1:
            return broken(seq + 1, f"Event {seq + 1} was removed.")
        if _link(previous, values) != stored:
            return broken(
                seq + 1, f"Event {seq + 1} was changed, or the one before it was and got a new hash."
            )
        seq, previous = seq + 1, stored
        if anchor and anchor.seq in (None, seq) and anchor.hash == stored:
            anchored = True
    if max(last.seq, (anchor and anchor.seq) or 0) > seq:
        return broken(seq + 1, f"Event {seq + 1} and all after it were removed.")
    if last.seq < seq:
        return broken(last.seq + 1, f"Event {last.seq + 1} and all after it were added.")
    if last.hash != previous:
        return broken(seq, f"Event {seq} was changed and got a new hash.")
    if anchor and not anchored:
        if anchor.seq:
            return broken(
                None, f"Event {anchor.seq} has another hash: the log was rewritten at or before it."
            )
        return broken(None, "No event has the given hash: the log was rewritten or shortened.")
    return Verdict(True, f"All {seq:,} events are intact.", None, seq, previous)


def _rows(connection: Connection) -> Iterator[Any]:
    yield from connection.execute(select(_RAW).order_by(_RAW.c.seq).execution_options(yield_per=5_000))


def _link(previous: str, values: list[Any]) -> str | None:
    try:
        return link(previous, values)
    except TypeError:  # SQLite lets a blob be put anywhere.
        return None
