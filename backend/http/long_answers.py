"""For routes whose answer grows with the number of members."""

from fastapi import Response
from pydantic import BaseModel
from sqlalchemy import func, select

from backend.core.session import Session
from backend.db.tables import members

MOST_MEMBERS_IN_THE_SERVER = 1_000


def continue_in_worker_if_many_members(session: Session) -> None:
    count = session.scalar(select(func.count(members.c.id)).where(session.in_view(members.c.id)))
    if count > MOST_MEMBERS_IN_THE_SERVER:
        session.resources.continue_in_worker("reports")


def as_response(answer: BaseModel) -> Response:
    """Encodes it in the route's thread. FastAPI would on the event loop, where a stop waits meanwhile."""
    return Response(answer.model_dump_json(), media_type="application/json")
