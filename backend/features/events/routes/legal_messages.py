from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from backend.features.events.routes.events import wait_for_page
from backend.http.authentication import Operator
from domain.base import Whole
from domain.events import MAX_EVENT_PAGE, EventPage, EventQuery, LogId

router = APIRouter(prefix="/v1", tags=["events"])

NEXT_HEADER = "Riskdesk-Next"
LOG_ID_HEADER = "Riskdesk-Log-Id"


@router.get(
    "/legal-messages", response_model=EventPage, responses={200: {"content": {"application/xml": {}}}}
)
async def list_legal_messages(
    context: Operator,
    after: Whole = 0,
    limit: Annotated[int, Query(ge=1, le=MAX_EVENT_PAGE)] = MAX_EVENT_PAGE,
    wait: Annotated[float, Query(ge=0, allow_inf_nan=False)] = 0,
    format: Literal["fixml", "json"] = "fixml",
    log_id: LogId | None = None,
) -> EventPage | Response:
    """Those sent to the caller's organisation, oldest first; the house, which sends them, gets all.

    With FIXML, the header `Riskdesk-Next` has the cursor to ask with. An empty page means caught up.
    """
    caller = context.caller
    while True:
        query = EventQuery(type=["legal_message"], after=after, limit=limit, wait=wait, log_id=log_id)
        page = await wait_for_page(context, query, None)
        # A CM can read its NCMs' copies in the log, but they are not addressed to it.
        messages = [each for each in page.items if caller.is_house or each.recipient == caller.organisation]
        if messages or len(page.items) < limit:
            break
        after, wait, log_id = page.next, 0, page.log_id
    if format == "json":
        return EventPage(items=messages, next=page.next, log_id=page.log_id)
    from formats.fixml.document import MEDIA_TYPE
    from formats.fixml.news import write_news

    headers = {NEXT_HEADER: str(page.next), LOG_ID_HEADER: page.log_id}
    return Response(write_news(messages), media_type=MEDIA_TYPE, headers=headers)
