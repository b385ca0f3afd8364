"""The long poll. All consoles call it at once, so it skips FastAPI's dependencies for speed."""

import asyncio

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import ValidationError

from backend.core.tokens import caller_of_token
from backend.core.validation import invalid_shape
from backend.features.events.queries import read_page
from backend.features.events.recent_events import FRESH_SECONDS, RecentEvents
from backend.http.authentication import RequestContext, backend_of, operator_of
from domain.base import field_problems
from domain.events import EventPage, EventQuery

router = APIRouter(prefix="/v1", tags=["events"])

LONGEST_WAIT_SECONDS = 60
_UNFILTERED = {"after", "limit", "log_id", "wait"}


@router.get("/events", response_model=EventPage)
async def list_events(request: Request) -> Response:
    """With `wait`, an empty page is held back for that many seconds, 60 at most, until an event comes."""
    given = request.query_params
    recent = RecentEvents.of(backend_of(request)) if given.keys() <= _UNFILTERED and "wait" in given else None
    context = await (recent.admit(request) if recent else operator_of(request))
    try:
        query = EventQuery.model_validate({**given, "type": given.getlist("type")})
    except ValidationError as error:
        raise invalid_shape(field_problems(error)) from None
    page = await wait_for_page(context, query, recent if query.wait else None)
    return Response(page.model_dump_json(), media_type="application/json")


async def wait_for_page(context: RequestContext, query: EventQuery, recent: RecentEvents | None) -> EventPage:
    backend, clock = context.backend, asyncio.get_running_loop().time
    deadline = clock() + min(query.wait, LONGEST_WAIT_SECONDS)
    while True:
        notifications = backend.notifier.notifications
        page = await recent.page(context.caller, query) if recent else None
        page = page or await run_in_threadpool(_read, context, query)
        if page.items or query.before is not None or clock() >= deadline or backend.closing:
            return page
        query = query.model_copy(update={"after": page.next, "log_id": page.log_id})
        await backend.notifier.wait(notifications, min(deadline - clock(), FRESH_SECONDS))


def _read(context: RequestContext, query: EventQuery) -> EventPage:
    with context.reading() as session:
        # The token may have been revoked during the wait.
        session.caller = caller_of_token(session, context.token)
        return read_page(session, query)
