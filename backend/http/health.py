"""The health check for load balancers."""

from fastapi import APIRouter, Request

from backend.http.authentication import backend_of
from domain.board import Health
from domain.version import VERSION

router = APIRouter(tags=["status"])


@router.get("/healthz")
def health(request: Request) -> Health:
    """Needs no login. 503 if the database cannot be read."""
    with backend_of(request).reading() as session:
        return Health(status="ok", version=VERSION, now=session.now, demo=session.head.scenario is not None)
