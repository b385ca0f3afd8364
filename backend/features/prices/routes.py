"""A feed posts prices. The gate lists them, because it knows which contracts are deactivated."""

import time
from contextlib import suppress

from fastapi import APIRouter

from backend.core.staging import YIELD_SECONDS
from backend.core.transaction import Preempted
from backend.features.prices.feed import take_prices
from backend.http.authentication import Feed
from domain.prices.models import PriceBatch, PricesTaken

router = APIRouter(prefix="/v1", tags=["prices"])


@router.post("/prices")
def post_prices(context: Feed, batch: PriceBatch) -> PricesTaken:
    """The house's prices serve every member, and a clearing member's serve it and its clients."""
    give_way_until = time.monotonic() + YIELD_SECONDS
    while time.monotonic() < give_way_until:
        with suppress(Preempted), context.writing(urgent=False) as tx:
            return take_prices(tx, batch, tx.yield_to_urgent)
    with context.writing(urgent=False) as tx:
        return take_prices(tx, batch)
