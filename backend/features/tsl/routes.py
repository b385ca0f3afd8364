from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query

from backend.features.tsl import drafts, migration
from backend.features.tsl.draft_effects import DraftEffects, describe, effects_of
from backend.features.tsl.encoding import encode
from backend.features.tsl.queries import edits_of_version, lookup
from backend.http.authentication import Operator, RequestContext
from backend.http.workers import in_worker
from domain.base import MAX_WHOLE, Items
from domain.commands import Outcome
from domain.tsl.commands import DraftPart
from domain.tsl.lookup import Lookup
from domain.tsl.queries import (
    DifferenceQuery,
    GapQuery,
    LimitQuery,
    LineQuery,
    ListQuery,
    Moment,
    ReviewQuery,
    Window,
)
from domain.tsl.views import (
    CapacityView,
    Change,
    DefinitionView,
    Draft,
    DraftHeading,
    EditView,
    EffectiveLimit,
    EffectiveRow,
    Finding,
    GapPage,
    LinePage,
    OldLimitView,
    Page,
    ProductView,
    Quota,
    TraderView,
    UserGroupView,
)

router = APIRouter(prefix="/v1/tsl", tags=["transaction size limits"])

_IN_WORKER = [in_worker("tsl")]

Listing = Annotated[ListQuery, Query()]


def _lookup(context: RequestContext, query: Moment) -> Lookup:
    with context.reading() as session:
        return lookup(session, query)


def _effects(context: RequestContext, draft_id: str) -> DraftEffects:
    with context.reading() as session:
        return effects_of(session, drafts.find(session, draft_id))


@router.get("/effective", dependencies=_IN_WORKER)
def list_effective_limits(context: Operator, query: Annotated[LimitQuery, Query()]) -> Page[EffectiveLimit]:
    """A CM gets the cap on each client, with no `user`, in place of the client's traders."""
    return _lookup(context, query).effective(query)


@router.get("/effective-rows", dependencies=_IN_WORKER)
def list_effective_rows(context: Operator, query: Annotated[LimitQuery, Query()]) -> Page[EffectiveRow]:
    """For exports. Like `/effective`, but each item is a list of its values, in the same order."""
    return _lookup(context, query).effective_rows(query)


@router.get("/lines", dependencies=_IN_WORKER)
def list_lines(context: Operator, query: Annotated[LineQuery, Query()]) -> LinePage:
    """The three types side by side, each with the layers that lead to it."""
    return _lookup(context, query).lines(query)


@router.get("/definitions", dependencies=_IN_WORKER)
def list_definitions(context: Operator, query: Listing) -> Page[DefinitionView]:
    return _lookup(context, query).definitions(query)


@router.get("/traders", dependencies=_IN_WORKER)
def list_traders(context: Operator, query: Listing) -> Page[TraderView]:
    return _lookup(context, query).traders(query)


@router.get("/user-groups", dependencies=_IN_WORKER)
def list_user_groups(context: Operator, query: Listing) -> Page[UserGroupView]:
    return _lookup(context, query).user_groups(query)


@router.get("/old-limits", dependencies=_IN_WORKER)
def list_old_limits(context: Operator, query: Listing) -> Page[OldLimitView]:
    """The maximum order quantities of the older regime."""
    return _lookup(context, query).old_limits(query)


@router.get("/differences", dependencies=_IN_WORKER)
def list_differences(context: Operator, query: Annotated[GapQuery, Query()]) -> GapPage:
    """In a migration phase, each effective limit that differs between the older regime and TSLs."""
    with context.reading() as session:
        return migration.differences(session, query)


@router.get("/products", dependencies=_IN_WORKER)
def list_products(context: Operator, query: Listing) -> Page[ProductView]:
    return _lookup(context, query).products(query)


@router.get("/capacity", dependencies=_IN_WORKER)
def list_capacity(context: Operator, query: Listing) -> Page[CapacityView]:
    """Only what is not assigned is listed."""
    return _lookup(context, query).capacity(query)


@router.get("/quotas", dependencies=_IN_WORKER)
def list_quotas(context: Operator, query: Listing) -> Page[Quota]:
    return _lookup(context, query).quotas(query)


@router.get("/review", dependencies=_IN_WORKER)
def list_findings(context: Operator, query: Annotated[ReviewQuery, Query()]) -> Page[Finding]:
    return _lookup(context, query).review(query)


@router.get("/versions/{version}", dependencies=_IN_WORKER)
def list_edits_of_version(
    context: Operator, version: Annotated[int, Path(ge=0, le=MAX_WHOLE)], window: Annotated[Window, Query()]
) -> Page[EditView]:
    """Each fact before and after, for an event that only counts them."""
    with context.reading() as session:
        return edits_of_version(session, version, window)


@router.get("/drafts")
def list_drafts(context: Operator) -> Items[DraftHeading]:
    with context.reading() as session:
        return Items(items=drafts.listed(session))


async def _may_draft(context: Operator) -> None:
    """As a dependency, this runs before the edits are validated."""
    drafts.require_privilege(context.caller)


@router.post("/drafts", dependencies=[Depends(_may_draft)])
def add_draft(context: Operator, part: DraftPart) -> DraftHeading:
    """Only the shape is checked here. Read the draft for its problems and its difference."""
    edits = encode(part.edits)
    with context.writing(urgent=False) as tx:
        return drafts.add(tx, part, edits)


@router.get("/drafts/{id}", dependencies=_IN_WORKER)
def show_draft(context: Operator, id: str) -> Draft:
    with context.reading() as session:
        return describe(session, drafts.find(session, id))


@router.delete("/drafts/{id}")
def discard_draft(context: Operator, id: str, back_to: str | None = None) -> Outcome:
    """With `back_to`, that earlier draft stays, which undoes what was added since."""
    with context.writing(urgent=False) as tx:
        drafts.discard(tx, id, back_to)
    drafts.delete_unused_edits(context.backend)
    return Outcome(status="done")


@router.get("/drafts/{id}/edits", dependencies=_IN_WORKER)
def list_draft_edits(context: Operator, id: str, window: Annotated[Window, Query()]) -> Page[EditView]:
    return _effects(context, id).edits(window)


@router.get("/drafts/{id}/difference", dependencies=_IN_WORKER)
def list_draft_difference(
    context: Operator, id: str, query: Annotated[DifferenceQuery, Query()]
) -> Page[Change]:
    return _effects(context, id).difference.page(query)
