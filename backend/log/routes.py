"""Every console is forever asking this route, and all at the same moment, so it does its own plumbing."""

import asyncio

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import ValidationError

from backend.log.reading import read_page
from backend.log.tail import FRESH_SECONDS, Tail
from backend.logins.tokens import caller_of_token
from backend.problems import invalid_shape
from backend.visit import Visit, desk_of, operator_of
from domain.base import field_problems
from domain.events import EventPage, EventQuery

router = APIRouter(prefix="/v1", tags=["events"])

LONGEST_WAIT_SECONDS = 60
_UNFILTERED = {"after", "limit", "wait"}


@router.get("/events", response_model=EventPage)
async def list_events(request: Request) -> Response:
    """With `wait`, an empty page is held back for that many seconds, 60 at most, until an event comes."""
    given = request.query_params
    tail = Tail.of(desk_of(request)) if given.keys() <= _UNFILTERED and "wait" in given else None
    visit = await (tail.admit(request) if tail else operator_of(request))
    try:
        query = EventQuery.model_validate({**given, "type": given.getlist("type")})
    except ValidationError as error:
        raise invalid_shape(field_problems(error)) from None
    page = await wait_for_page(visit, query, tail if query.wait else None)
    return Response(page.model_dump_json(), media_type="application/json")


async def wait_for_page(visit: Visit, query: EventQuery, tail: Tail | None) -> EventPage:
    desk, clock = visit.desk, asyncio.get_running_loop().time
    deadline = clock() + min(query.wait, LONGEST_WAIT_SECONDS)
    while True:
        rings = desk.bell.rings
        page = await tail.page(visit.caller, query.after, query.limit) if tail else None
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
