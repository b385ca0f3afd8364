from fastapi import APIRouter

from backend.features.reports.handover.queries import handover
from backend.http.authentication import Operator
from backend.http.workers import in_worker
from domain.handover import Handover

router = APIRouter(prefix="/v1", tags=["reports"])


@router.get("/handover", dependencies=[in_worker("reports")])
def show_handover(context: Operator) -> Handover:
    """What the next shift of the caller's organisation needs to know."""
    with context.reading() as session:
        return handover(session)
