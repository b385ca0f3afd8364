import asyncio
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.concurrency import run_in_threadpool

from backend.log.reading import read_page
from backend.log.tail import FRESH_SECONDS, Tail
from backend.logins.tokens import caller_of_token
from backend.visit import Operator, Visit
from domain.events import EventPage, EventQuery

router = APIRouter(prefix="/v1", tags=["events"])

LONGEST_WAIT_SECONDS = 60
_PLAIN = {"after", "limit", "wait"}


@router.get("/events")
async def list_events(visit: Operator, query: Annotated[EventQuery, Query()]) -> EventPage:
    """With `wait`, an empty page is held back for that many seconds, 60 at most, until an event comes."""
    desk, clock = visit.desk, asyncio.get_running_loop().time
    deadline = clock() + min(query.wait, LONGEST_WAIT_SECONDS)
    follows_all = query.wait > 0 and query.model_dump(exclude_defaults=True).keys() <= _PLAIN
    while True:
        rings = desk.bell.rings
        page = await Tail.of(desk).page(visit.caller, query.after, query.limit) if follows_all else None
        page = page or await run_in_threadpool(_read, visit, query)
        if page.items or query.before is not None or clock() >= deadline or desk.closing:
            return page
        query = query.model_copy(update={"after": page.next})
        await desk.bell.wait(rings, min(deadline - clock(), FRESH_SECONDS))


def _read(visit: Visit, query: EventQuery) -> EventPage:
    with visit.reading() as session:
        # The token may have been revoked during the wait.
        session.caller = caller_of_token(session, visit.token)
        return read_page(session, query)
