from fastapi import APIRouter

from backend.features.gateways.handlers import take_status
from backend.features.gateways.queries import gateway_views
from backend.http.authentication import GatewayUser, Operator
from domain.base import Items
from domain.commands import Outcome
from domain.gateways import GatewayStatus, GatewayView

router = APIRouter(prefix="/v1", tags=["gateways"])


@router.get("/gateways")
def list_gateways(context: Operator) -> Items[GatewayView]:
    """Each FIX gateway with its sessions, as it last reported them."""
    with context.reading() as session:
        return Items[GatewayView](items=list(gateway_views(session)))


@router.post("/gateways/status")
def report_gateway_status(context: GatewayUser, status: GatewayStatus) -> Outcome:
    """A gateway reports every two seconds. Ten seconds without a report raise an alert."""
    with context.writing(urgent=False) as tx:
        take_status(tx, status)
    return Outcome(status="done")
