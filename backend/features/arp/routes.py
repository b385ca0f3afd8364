from datetime import datetime
from typing import Literal

from fastapi import APIRouter, Response

from backend.core.session import Session
from backend.db.tables import members
from backend.features.arp.queries import member_views, member_views_as_of
from backend.http.authentication import Operator
from backend.http.exact_json import ExactRoute
from backend.http.long_answers import as_response, continue_in_worker_if_many_members
from domain.arp.views import LimitView, MemberView
from domain.base import Instant, Items
from domain.errors import member_not_found

router = APIRouter(prefix="/v1", tags=["risk limits"], route_class=ExactRoute)


@router.get("/members", response_model=Items[MemberView])
def list_members(context: Operator, as_of: Instant | None = None) -> Response:
    with context.reading() as session:
        return as_response(Items[MemberView](items=_members(session, None, as_of)))


@router.get("/members/{id}")
def show_member(context: Operator, id: str, as_of: Instant | None = None) -> MemberView:
    with context.reading() as session:
        return _members(session, id, as_of)[0]


@router.get(
    "/arp/limits", response_model=Items[LimitView], responses={200: {"content": {"application/xml": {}}}}
)
def list_limits(
    context: Operator,
    member: str | None = None,
    as_of: Instant | None = None,
    format: Literal["json", "fixml"] = "json",
) -> Response:
    if format == "fixml":
        context.backend.continue_in_worker("reports")
    with context.reading() as session:
        views = _members(session, member, as_of)
    if format == "json":
        return as_response(Items[LimitView](items=[limit for view in views for limit in view.limits]))
    from formats.fixml.document import MEDIA_TYPE
    from formats.fixml.limits import write_limits

    return Response(write_limits(views, as_of or session.now), media_type=MEDIA_TYPE)


def _members(session: Session, only: str | None, as_of: datetime | None) -> list[MemberView]:
    if as_of:
        session.resources.continue_in_worker("reports")
        views = [view for view in member_views_as_of(session, as_of) if only in (None, view.id)]
    elif only is None:
        continue_in_worker_if_many_members(session)
        views = member_views(session)
    else:
        views = member_views(session, members.c.id == only)
    if only is not None and not views:
        raise member_not_found(only)
    return views
