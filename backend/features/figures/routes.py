from fastapi import APIRouter

from backend.features.figures.batches import take_batch
from backend.features.figures.snapshots import take_in_slices
from backend.http.authentication import Feed
from backend.http.exact_json import ExactRoute
from backend.http.idempotency_key import IdempotencyKey
from backend.http.threads import in_reserved_thread
from domain.arp.figures import FigureBatch, FiguresTaken
from domain.snapshots import Snapshot, SnapshotTaken

router = APIRouter(prefix="/v1", tags=["risk limits"], route_class=ExactRoute)


@router.post("/figures")
async def post_figures(
    context: Feed, batch: FigureBatch, idempotency_key: IdempotencyKey = None
) -> FiguresTaken:
    """Answers after any breach is committed. One unknown member refuses the whole batch."""
    return await in_reserved_thread("figures", lambda: take_batch(context, batch, idempotency_key))


@router.post("/figures/snapshots")
def post_snapshot(context: Feed, snapshot: Snapshot) -> SnapshotTaken:
    """Like `POST /v1/figures`, but it checks currencies and leaves out members that have newer figures."""
    return take_in_slices(context, snapshot)
