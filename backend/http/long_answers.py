"""For routes whose answer grows with the number of members."""

from fastapi import Response
from pydantic import BaseModel


def as_response(answer: BaseModel) -> Response:
    """Encodes it in the route's thread. FastAPI would on the event loop, where a stop waits meanwhile."""
    return Response(answer.model_dump_json(), media_type="application/json")
