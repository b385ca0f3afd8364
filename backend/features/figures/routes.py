from datetime import timedelta

from fastapi import APIRouter

from backend.core.idempotency import once
from backend.features.figures.feed import take_figures
from backend.features.figures.snapshots import take_snapshot
from backend.http.authentication import Feed
from backend.http.exact_json import ExactRoute
from backend.http.idempotency_key import IdempotencyKey
from domain.arp.figures import FigureBatch, FiguresTaken
from domain.snapshots import Snapshot, SnapshotTaken

router = APIRouter(prefix="/v1", tags=["risk limits"], route_class=ExactRoute)


@router.post("/figures")
def post_figures(context: Feed, batch: FigureBatch, idempotency_key: IdempotencyKey = None) -> FiguresTaken:
    """Answers after any breach is committed. One unknown member refuses the whole batch."""
    request = batch.model_dump_json() if idempotency_key else ""
    with context.writing(urgent=False) as tx:
        answer = once(
            tx,
            idempotency_key,
            request,
            lambda: take_figures(tx, batch.items).model_dump_json(),
            timedelta(hours=1),
        )
    return FiguresTaken.model_validate_json(answer)


@router.post("/figures/snapshots")
def post_snapshot(context: Feed, snapshot: Snapshot) -> SnapshotTaken:
    """Like `POST /v1/figures`, but it checks currencies and leaves out members that have newer figures."""
    with context.writing(urgent=False) as tx:
        return take_snapshot(tx, snapshot)
