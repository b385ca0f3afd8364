"""Filtering and paging for the lists that are built in memory."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from backend.core.session import Party, Session
from domain.pretrade.views import Listing

T = TypeVar("T")

CHUNK_SIZE, MAX_PAUSE_SECONDS = 500, 0.2


def yielding_to_commands(session: Session, rows: Iterable[T]) -> Iterator[T]:
    """Yields the rows, pausing while a command runs, so that a stop does not compete for the GIL."""
    rest = iter(rows)
    # The pause is bounded, because an import can take seconds.
    while session.resources.database.write_lock.wait_for_urgent(MAX_PAUSE_SECONDS) and (
        some := list(islice(rest, CHUNK_SIZE))
    ):
        yield from some
    yield from rest


def parties_of(session: Session, listing: Listing) -> dict[str, Party]:
    return {listing.member: session.member(listing.member)} if listing.member else session.members()


def words_of(listing: Listing) -> set[str]:
    return set((listing.text or "").casefold().split())


def missing_words(words: set[str], *texts: str) -> set[str]:
    """The words that none of the texts holds."""
    joined = " ".join(texts).casefold()
    return {word for word in words if word not in joined}


def window(rows: Iterable[T], listing: Listing) -> Iterator[T]:
    return islice(rows, listing.offset, listing.offset + listing.limit)
