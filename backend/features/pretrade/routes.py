"""The gateway's route, the dry run, and what the Pre-trade pane reads."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from msgspec import json
from pydantic import ValidationError

from backend.core.validation import invalid_shape
from backend.features.pretrade import store
from backend.features.pretrade.batches import answers, decide_once
from backend.features.pretrade.queries import overview
from backend.features.pretrade.queries.limits import limit_page
from backend.features.pretrade.queries.orders import order_page
from backend.features.pretrade.queries.traders import trader_page
from backend.features.pretrade.working_set import WorkingSet
from backend.http.authentication import Operator, RequestContext, feed_of
from backend.http.idempotency_key import KEY_HEADER, KEY_SHAPE, key_of
from domain.base import MAX_BATCH, Items, field_problems
from domain.pretrade.actions import Action
from domain.pretrade.batch import read_batch
from domain.pretrade.dry_run import dry_run
from domain.pretrade.views import (
    ContractView,
    LimitView,
    Listing,
    OrderView,
    Page,
    RefusalView,
    TraderView,
    Verdict,
    Walk,
)

router = APIRouter(prefix="/v1", tags=["pre-trade"])

Wanted = Annotated[Listing, Query()]

# The body is parsed without FastAPI, for speed and to refuse a bad item alone, so its schema is given here.
_ITEMS = {"type": "array", "maxItems": MAX_BATCH, "items": {"$ref": "#/components/schemas/Action"}}
_BATCH = {"type": "object", "required": ["items"], "properties": {"items": _ITEMS}}
_DESCRIBED = {
    "parameters": [
        {"name": KEY_HEADER, "in": "header", "required": False, "schema": KEY_SHAPE.json_schema()}
    ],
    "requestBody": {"required": True, "content": {"application/json": {"schema": _BATCH}}},
}


@router.post("/orders", response_model=Items[Verdict], openapi_extra=_DESCRIBED)
async def post_orders(request: Request) -> Response:
    """Decide each item in turn. The answers come in the same order, once all of them are on disk."""
    context = await feed_of(request)
    # Quicker than FastAPI's own way into a thread, and it leaves FastAPI's threads to the operators.
    return await asyncio.to_thread(_answer, context, await request.body(), key_of(request))


def _answer(context: RequestContext, body: bytes, idempotency_key: str | None) -> Response:
    try:
        items = read_batch(body)
    except ValidationError as error:
        raise invalid_shape([(field or "body", rule) for field, rule in field_problems(error)]) from None
    outcomes = decide_once(context, items, idempotency_key, body)
    return Response(json.encode({"items": answers(items, outcomes)}), media_type="application/json")


@router.post("/pretrade/check")
def check_order(context: Operator, action: Action) -> Walk:
    """Would this pass now? Nothing is counted or recorded."""
    with context.reading() as session:
        working_set = WorkingSet()
        working_set.read(session, [action])
        gate = working_set.gate(session)
        gate.directory.caps_only = {
            each for each in gate.directory.members if not session.caller.sees(each, None)
        }
        return dry_run(gate, action, store.milliseconds(session.now))


@router.get("/pretrade/limits")
def list_pretrade_limits(context: Operator, listing: Wanted) -> Page[LimitView]:
    """Blocked limits first, then the fullest."""
    with context.reading() as session:
        return limit_page(session, listing)


@router.get("/pretrade/orders")
def list_working_orders(context: Operator, listing: Wanted) -> Page[OrderView]:
    """The newest first."""
    with context.reading() as session:
        return order_page(session, listing)


@router.get("/pretrade/refusals")
def list_refusals(context: Operator, listing: Wanted) -> Page[RefusalView]:
    """The newest first. The last 200 of each member are kept."""
    with context.reading() as session:
        return overview.refusal_page(session, listing)


@router.get("/pretrade/traders")
def list_trading(context: Operator, listing: Wanted) -> Page[TraderView]:
    """Stopped traders first, then those with the most lots working."""
    with context.reading() as session:
        return trader_page(session, listing)


@router.get("/pretrade/contracts")
def list_deactivated_contracts(context: Operator) -> Items[ContractView]:
    with context.reading() as session:
        return Items[ContractView](items=overview.contract_views(session))
