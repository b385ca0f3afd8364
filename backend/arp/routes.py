from datetime import datetime, timedelta
from typing import Literal

from fastapi import APIRouter, Response

from backend.arp.feed import take_figures
from backend.arp.reading import member_views, member_views_as_of
from backend.exact_json import ExactRoute
from backend.idempotency import IdempotencyKey, once
from backend.session import Session
from backend.tables import members
from backend.visit import Feed, Operator
from domain.arp.figures import FigureBatch, FiguresTaken
from domain.arp.views import LimitView, MemberView
from domain.base import Instant, Items
from domain.errors import member_not_found

router = APIRouter(prefix="/v1", tags=["risk limits"], route_class=ExactRoute)


@router.post("/figures")
def post_figures(visit: Feed, batch: FigureBatch, idempotency_key: IdempotencyKey = None) -> FiguresTaken:
    """Answers after any breach is committed. One unknown member refuses the whole batch."""
    request = batch.model_dump_json() if idempotency_key else ""
    with visit.writing(urgent=False) as tx:
        answer = once(
            tx,
            idempotency_key,
            request,
            lambda: take_figures(tx, batch.items).model_dump_json(),
            timedelta(hours=1),
        )
    return FiguresTaken.model_validate_json(answer)


@router.get("/members")
def list_members(visit: Operator, as_of: Instant | None = None) -> Items[MemberView]:
    with visit.reading() as session:
        return Items(items=_members(session, None, as_of))


@router.get("/members/{id}")
def show_member(visit: Operator, id: str, as_of: Instant | None = None) -> MemberView:
    with visit.reading() as session:
        return _members(session, id, as_of)[0]


@router.get(
    "/arp/limits", response_model=Items[LimitView], responses={200: {"content": {"application/xml": {}}}}
)
def list_limits(
    visit: Operator,
    member: str | None = None,
    as_of: Instant | None = None,
    format: Literal["json", "fixml"] = "json",
) -> Items[LimitView] | Response:
    with visit.reading() as session:
        views = _members(session, member, as_of)
    if format == "json":
        return Items(items=[limit for view in views for limit in view.limits])
    from formats.fixml.document import MEDIA_TYPE
    from formats.fixml.limits import write_limits

    return Response(write_limits(views, as_of or session.now), media_type=MEDIA_TYPE)


def _members(session: Session, only: str | None, as_of: datetime | None) -> list[MemberView]:
    if as_of:
        views = [view for view in member_views_as_of(session, as_of) if only in (None, view.id)]
    else:
        views = member_views(session) if only is None else member_views(session, members.c.id == only)
    if only is not None and not views:
        raise member_not_found(only)
    return views
