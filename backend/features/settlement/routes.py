from fastapi import APIRouter

from backend.features.settlement.queries import is_large, settlement_prices
from backend.http.authentication import Operator
from domain.base import Items
from domain.calendar import business_day
from domain.days import BusinessDay
from domain.settlement.prices import SettlementPrice

router = APIRouter(prefix="/v1", tags=["prices"])


@router.get("/settlement-prices")
def list_settlement_prices(context: Operator, day: BusinessDay | None = None) -> Items[SettlementPrice]:
    """Of the present business day, unless `day` names another. They are public."""
    with context.reading() as session:
        if is_large(session):
            session.resources.continue_in_worker("reports")
        return Items(items=settlement_prices(session, day or business_day(session.now)))
