"""What the lists that are made in memory share: whose rows, which of them, and which window."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from backend.core.session import Party, Session
from domain.pretrade.views import Listing

T = TypeVar("T")

STRETCH, PATIENCE_SECONDS = 500, 0.2


def giving_way(session: Session, rows: Iterable[T]) -> Iterator[T]:
    """The rows, with a pause for any command. A stop that shares the interpreter is much slower."""
    rest = iter(rows)
    # An import takes seconds, and the list is not held up for that.
    while session.resources.database.write_lock.wait_for_urgent(PATIENCE_SECONDS) and (
        some := list(islice(rest, STRETCH))
    ):
        yield from some
    yield from rest


def parties_of(session: Session, listing: Listing) -> dict[str, Party]:
    return {listing.member: session.member(listing.member)} if listing.member else session.members()


def words_of(listing: Listing) -> set[str]:
    return set((listing.text or "").casefold().split())


def not_among(words: set[str], *texts: str) -> set[str]:
    """The words that none of the texts holds."""
    joined = " ".join(texts).casefold()
    return {word for word in words if word not in joined}


def window(rows: Iterable[T], listing: Listing) -> Iterator[T]:
    return islice(rows, listing.offset, listing.offset + listing.limit)
