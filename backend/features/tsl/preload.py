"""Loads a large book at start-up, so that the first order and the first query do not wait for it."""

from fastapi.concurrency import run_in_threadpool

from backend.core.backend import Backend
from backend.core.hooks import service
from backend.features.tsl import journal
from backend.features.tsl.queries import lookup
from domain.tsl.queries import LineQuery

# Below this many trader-product pairs the explorer opens at once, and NumPy can wait until it is needed.
LARGE_BOOK = 100_000


@service
async def preload(backend: Backend) -> None:
    await run_in_threadpool(_load, backend)


def _load(backend: Backend) -> None:
    with backend.reading() as session:
        book = journal.current_book(session)
        if len(book.products) * sum(len(own.traders) for own in book.participants.values()) >= LARGE_BOOK:
            lookup(session, LineQuery()).lines(LineQuery(limit=0))
