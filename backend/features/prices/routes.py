"""A feed posts prices. The gate lists them, because it knows which contracts are deactivated."""

from functools import partial

from fastapi import APIRouter

from backend.features.prices.feed import take_batch
from backend.http.authentication import Feed
from backend.http.exact_json import ExactRoute
from domain.prices.models import PriceBatch, PricesTaken

router = APIRouter(prefix="/v1", tags=["prices"], route_class=ExactRoute)


@router.post("/prices")
def post_prices(context: Feed, batch: PriceBatch) -> PricesTaken:
    """The house's prices serve every member, and a clearing member's serve it and its clients."""
    return take_batch(partial(context.writing, urgent=False), batch)
