import asyncio
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.concurrency import run_in_threadpool

from backend.log.reading import read_page
from backend.logins.tokens import caller_of_token
from backend.visit import Operator, Visit
from domain.events import EventPage, EventQuery

router = APIRouter(prefix="/v1", tags=["events"])

LONGEST_WAIT_SECONDS = 60
# Another process on the same SQLite file rings no bell, so look now and then in any case.
LOOK_AGAIN_SECONDS = 2


@router.get("/events")
async def list_events(visit: Operator, query: Annotated[EventQuery, Query()]) -> EventPage:
    """With `wait`, an empty page is held back for that many seconds, 60 at most, until an event comes."""
    desk, clock = visit.desk, asyncio.get_running_loop().time
    deadline = clock() + min(query.wait, LONGEST_WAIT_SECONDS)
    while True:
        rings = desk.bell.rings
        page = await run_in_threadpool(_read, visit, query)
        if page.items or query.before is not None or clock() >= deadline or desk.closing:
            return page
        query = query.model_copy(update={"after": page.next})
        await desk.bell.wait(rings, min(deadline - clock(), LOOK_AGAIN_SECONDS))


def _read(visit: Visit, query: EventQuery) -> EventPage:
    with visit.reading() as session:
        # The token may have been revoked during the wait.
        session.caller = caller_of_token(session, visit.token)
        return read_page(session, query)
