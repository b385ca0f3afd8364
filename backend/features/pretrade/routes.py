"""The gateway's routes, the dry run, and what the Pre-trade pane reads."""

import asyncio
from contextlib import AbstractContextManager
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from msgspec import json
from pydantic import ValidationError
from sqlalchemy import select

from backend.core.session import Session
from backend.core.tokens import caller_of_token
from backend.core.validation import invalid_shape
from backend.features.pretrade import cancels
from backend.features.pretrade.batches import answers, decide_once
from backend.features.pretrade.directory import deactivated_contracts
from backend.features.pretrade.positions import position_views
from backend.features.pretrade.queries import overview
from backend.features.pretrade.queries.limits import limit_page
from backend.features.pretrade.queries.orders import order_page
from backend.features.pretrade.queries.traders import trader_page
from backend.features.pretrade.replica import Replica
from backend.features.pretrade.tables import positions
from backend.features.pretrade.working_set import WorkingSet
from backend.features.prices.queries import LISTED_BY_THE_SERVER, clock_ms, price_views
from backend.http.authentication import GatewayUser, Operator, RequestContext, feed_of
from backend.http.idempotency_key import KEY_HEADER, KEY_SHAPE, key_of
from backend.http.long_answers import continue_in_worker_if_many_members
from domain.base import MAX_BATCH, MAX_WHOLE, Identifier, Items, field_problems
from domain.cancels import Deletions
from domain.pretrade.actions import Action
from domain.pretrade.batch import read_batch
from domain.pretrade.dry_run import dry_run
from domain.pretrade.overrides import OverrideView
from domain.pretrade.positions import PositionView
from domain.pretrade.views import (
    ContractView,
    LimitListing,
    LimitView,
    Listing,
    OrderView,
    Page,
    RefusalView,
    TraderView,
    Verdict,
    Walk,
)
from domain.prices.models import PriceView

router = APIRouter(prefix="/v1", tags=["pre-trade"])

Wanted = Annotated[Listing, Query()]

LONGEST_PAGE_IN_THE_SERVER = 2_000
LONGEST_WAIT_SECONDS, LOOK_AGAIN_SECONDS = 60, 1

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


@router.get("/orders/deletions")
async def follow_deletions(
    context: GatewayUser,
    gateway: Identifier,
    after: Annotated[int, Query(ge=0, le=MAX_WHOLE)] = 0,
    wait: Annotated[float, Query(ge=0, allow_inf_nan=False)] = 0,
    log_id: str | None = None,
) -> Deletions:
    """Deleted orders that the gateway has yet to confirm with a `cancel`. `wait` holds an empty answer."""
    backend, clock = context.backend, asyncio.get_running_loop().time
    deadline = clock() + min(wait, LONGEST_WAIT_SECONDS)

    def read() -> Deletions:
        with context.reading() as session:
            # The token may have been revoked during the wait.
            session.caller = caller_of_token(session, context.token)
            return cancels.deletions(session, gateway, after, log_id)

    while True:
        notifications = backend.notifier.notifications
        found = await asyncio.to_thread(read)
        if found.items or found.working is not None or clock() >= deadline or backend.closing:
            return found
        await backend.notifier.wait(notifications, min(deadline - clock(), LOOK_AGAIN_SECONDS))


@router.get("/positions")
def list_positions(context: Operator, member: Identifier | None = None) -> Items[PositionView]:
    """Long is positive. Flat positions are left out."""
    with context.reading() as session:
        column = positions.c.member
        whose = column == session.member(member).id if member else session.in_view(column)
        if session.row(select(column).where(whose).offset(LISTED_BY_THE_SERVER).limit(1)):
            context.backend.continue_in_worker("reports")
        return Items[PositionView](items=position_views(session, whose))


@router.get("/prices")
def list_prices(context: Operator, product: Identifier | None = None) -> Items[PriceView]:
    """The house's reference prices, and those of the caller's clearing member."""
    with context.reading() as session:
        return Items[PriceView](items=price_views(session, product, deactivated_contracts(session)))


@router.post("/pretrade/check")
def check_order(context: Operator, action: Action) -> Walk:
    """Would this pass now? Nothing is counted or recorded."""
    Replica.of(context.backend).load(context.backend)
    with context.reading() as session:
        gate = WorkingSet().gate_for(session, [action])
        gate.directory.caps_only = {
            each for each in gate.directory.members if not session.caller.sees(each, None)
        }
        return dry_run(gate, action, clock_ms(session))


def _reading(context: RequestContext, listing: Listing) -> AbstractContextManager[Session]:
    """Encoding a long page holds the GIL, so a worker process does it."""
    if listing.limit > LONGEST_PAGE_IN_THE_SERVER:
        context.backend.continue_in_worker("reports")
    return context.reading()


@router.get("/pretrade/limits")
def list_pretrade_limits(context: Operator, listing: Annotated[LimitListing, Query()]) -> Page[LimitView]:
    """Blocked limits first, then the fullest."""
    with _reading(context, listing) as session:
        return limit_page(session, listing)


@router.get("/pretrade/orders")
def list_working_orders(context: Operator, listing: Wanted) -> Page[OrderView]:
    """The newest first."""
    with _reading(context, listing) as session:
        return order_page(session, listing)


@router.get("/pretrade/refusals")
def list_refusals(context: Operator, listing: Wanted) -> Page[RefusalView]:
    """The newest first. The last 200 of each member are kept."""
    with _reading(context, listing) as session:
        return overview.refusal_page(session, listing)


@router.get("/pretrade/traders")
def list_trading(context: Operator, listing: Wanted) -> Page[TraderView]:
    """Stopped traders first, then those with the most lots working."""
    with _reading(context, listing) as session:
        if not listing.member:
            continue_in_worker_if_many_members(session)
        return trader_page(session, listing)


@router.get("/pretrade/contracts")
def list_deactivated_contracts(context: Operator) -> Items[ContractView]:
    with context.reading() as session:
        return Items[ContractView](items=overview.contract_views(session))


@router.get("/pretrade/overrides")
def list_overrides(context: Operator) -> Items[OverrideView]:
    """Those that are neither used nor lapsed."""
    with context.reading() as session:
        return Items[OverrideView](items=overview.override_views(session))
