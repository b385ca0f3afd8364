from typing import Literal

from fastapi import APIRouter, Response

from backend.features.reports.documentation import queries
from backend.http.authentication import Operator
from domain.base import Items, Whole
from domain.documentation import Documentation, DocumentationTask

router = APIRouter(prefix="/v1", tags=["reports"])


@router.get("/documentation")
def list_documentation(context: Operator, all: bool = False) -> Items[DocumentationTask]:
    """The stops that still need documenting. With `all`, those that are done too, up to 1,000."""
    with context.reading() as session:
        return Items(items=queries.tasks(session, include_done=all))


@router.get(
    "/documentation/{stop}", response_model=Documentation, responses={200: {"content": {"text/html": {}}}}
)
def show_documentation(
    context: Operator, stop: Whole, format: Literal["json", "html"] = "json"
) -> Documentation | Response:
    with context.reading() as session:
        record = queries.find(session, stop)
    if format == "json":
        return record
    from formats.reports.stop import stop_page

    return Response(stop_page(record, session.now), media_type="text/html")
