"""Spares the first order and the first operator the wait for a large book."""

from fastapi.concurrency import run_in_threadpool

from backend.desk import Desk
from backend.registry import service
from backend.tsl import journal
from backend.tsl.reading import workbench
from domain.tsl.queries import LineQuery

# Below this many trader-product pairs the explorer opens at once, and NumPy can wait until it is needed.
LARGE_BOOK = 100_000


@service
async def warm_up(desk: Desk) -> None:
    await run_in_threadpool(_load, desk)


def _load(desk: Desk) -> None:
    with desk.reading() as session:
        book = journal.current_book(session)
        if len(book.products) * sum(len(own.traders) for own in book.participants.values()) >= LARGE_BOOK:
            workbench(session, LineQuery()).lines(LineQuery(limit=0))
