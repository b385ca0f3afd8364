from fastapi import APIRouter

from backend.handover.shift import handover
from backend.visit import Operator
from domain.handover import Handover

router = APIRouter(prefix="/v1", tags=["reports"])


@router.get("/handover")
def show_handover(visit: Operator) -> Handover:
    """What the next shift of the caller's organisation needs to know."""
    with visit.reading() as session:
        return handover(session)
