"""Loads a large book when its worker starts, so that the first query does not wait for it."""

from backend.core.backend import Backend
from backend.core.hooks import preloads
from backend.features.tsl import journal
from backend.features.tsl.queries import lookup
from domain.tsl.queries import LineQuery

# Below this many trader-product pairs the explorer opens at once, and NumPy can wait until it is needed.
LARGE_BOOK = 100_000


@preloads("tsl")
def load_book(backend: Backend) -> None:
    with backend.reading() as session:
        book = journal.current(session).book
        if len(book.products) * sum(len(own.traders) for own in book.participants.values()) >= LARGE_BOOK:
            lookup(session, LineQuery()).lines(LineQuery(limit=0))
