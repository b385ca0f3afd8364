"""A feed posts prices. The gate lists them, because it knows which contracts are deactivated."""

from functools import partial

from fastapi import APIRouter

from backend.core.transaction import retry_after_urgent
from backend.features.prices.feed import take_prices
from backend.http.authentication import Feed
from domain.prices.models import PriceBatch, PricesTaken

router = APIRouter(prefix="/v1", tags=["prices"])


@router.post("/prices")
def post_prices(context: Feed, batch: PriceBatch) -> PricesTaken:
    """The house's prices serve every member, and a clearing member's serve it and its clients."""
    return retry_after_urgent(
        partial(context.writing, urgent=False), lambda tx: take_prices(tx, batch, tx.yield_to_urgent)
    )
