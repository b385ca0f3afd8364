"""The gateway's route, the dry run, and what the Pre-trade pane reads."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from msgspec import json
from pydantic import ValidationError

from backend.idempotency import KEY_HEADER, KEY_SHAPE, key_of
from backend.pretrade import store, views
from backend.pretrade.batches import answers, decide_once
from backend.pretrade.limit_views import limit_page
from backend.pretrade.loading import Excerpt
from backend.pretrade.order_views import order_page
from backend.pretrade.traders import trader_page
from backend.problems import invalid_shape
from backend.visit import Operator, Visit, feed_of
from domain.base import MAX_BATCH, Items, field_problems
from domain.pretrade.actions import Action
from domain.pretrade.batch import read_batch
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
from domain.pretrade.walk import walk

router = APIRouter(prefix="/v1", tags=["pre-trade"])

Wanted = Annotated[Listing, Query()]

# The request is read by hand: it is quicker, and a bad item is refused alone. The dry run describes `Action`.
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
    visit = await feed_of(request)
    # Quicker than FastAPI's own way into a thread, and it leaves FastAPI's threads to the operators.
    return await asyncio.to_thread(_answer, visit, await request.body(), key_of(request))


def _answer(visit: Visit, body: bytes, idempotency_key: str | None) -> Response:
    try:
        items = read_batch(body)
    except ValidationError as error:
        raise invalid_shape([(field or "body", rule) for field, rule in field_problems(error)]) from None
    outcomes = decide_once(visit, items, idempotency_key, body)
    return Response(json.encode({"items": answers(items, outcomes)}), media_type="application/json")


@router.post("/pretrade/check")
def check_order(visit: Operator, action: Action) -> Walk:
    """Would this pass now? Nothing is counted or recorded."""
    with visit.reading() as session:
        excerpt = Excerpt()
        excerpt.read(session, [action])
        gate = excerpt.gate(session)
        gate.directory.caps_only = {
            each for each in gate.directory.members if not session.caller.sees(each, None)
        }
        return walk(gate, action, store.milliseconds(session.now))


@router.get("/pretrade/limits")
def list_pretrade_limits(visit: Operator, listing: Wanted) -> Page[LimitView]:
    """Blocked limits first, then the fullest."""
    with visit.reading() as session:
        return limit_page(session, listing)


@router.get("/pretrade/orders")
def list_working_orders(visit: Operator, listing: Wanted) -> Page[OrderView]:
    """The newest first."""
    with visit.reading() as session:
        return order_page(session, listing)


@router.get("/pretrade/refusals")
def list_refusals(visit: Operator, listing: Wanted) -> Page[RefusalView]:
    """The newest first. The last 200 of each member are kept."""
    with visit.reading() as session:
        return views.refusal_page(session, listing)


@router.get("/pretrade/traders")
def list_trading(visit: Operator, listing: Wanted) -> Page[TraderView]:
    """Stopped traders first, then those with the most lots working."""
    with visit.reading() as session:
        return trader_page(session, listing)


@router.get("/pretrade/contracts")
def list_deactivated_contracts(visit: Operator) -> Items[ContractView]:
    with visit.reading() as session:
        return Items[ContractView](items=views.contract_views(session))
