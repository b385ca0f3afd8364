from typing import Annotated

from fastapi import APIRouter, Path, Query

from backend.tsl import drafts
from backend.tsl.reading import edits_of_version, workbench
from backend.tsl.trials import Trial, describe, trial_of
from backend.visit import Operator, Visit
from domain.base import MAX_WHOLE, Items
from domain.commands import Outcome
from domain.tsl.commands import DraftPart
from domain.tsl.queries import DifferenceQuery, LimitQuery, LineQuery, ListQuery, Moment, ReviewQuery, Window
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
    LinePage,
    Page,
    ProductView,
    Quota,
    TraderView,
)
from domain.tsl.workbench import Workbench

router = APIRouter(prefix="/v1/tsl", tags=["transaction size limits"])

Listing = Annotated[ListQuery, Query()]


def _bench(visit: Visit, query: Moment) -> Workbench:
    with visit.reading() as session:
        return workbench(session, query)


def _trial(visit: Visit, draft_id: str) -> Trial:
    with visit.reading() as session:
        return trial_of(session, drafts.find(session, draft_id))


@router.get("/effective")
def list_effective_limits(visit: Operator, query: Annotated[LimitQuery, Query()]) -> Page[EffectiveLimit]:
    """A CM gets the cap on each client, with no `user`, in place of the client's traders."""
    return _bench(visit, query).effective(query)


@router.get("/effective-rows")
def list_effective_rows(visit: Operator, query: Annotated[LimitQuery, Query()]) -> Page[EffectiveRow]:
    """For exports. Like `/effective`, but each item is a list of its values, in the same order."""
    return _bench(visit, query).effective_rows(query)


@router.get("/lines")
def list_lines(visit: Operator, query: Annotated[LineQuery, Query()]) -> LinePage:
    """The three types side by side, each with the layers that lead to it."""
    return _bench(visit, query).lines(query)


@router.get("/definitions")
def list_definitions(visit: Operator, query: Listing) -> Page[DefinitionView]:
    return _bench(visit, query).definitions(query)


@router.get("/traders")
def list_traders(visit: Operator, query: Listing) -> Page[TraderView]:
    return _bench(visit, query).traders(query)


@router.get("/products")
def list_products(visit: Operator, query: Listing) -> Page[ProductView]:
    return _bench(visit, query).products(query)


@router.get("/capacity")
def list_capacity(visit: Operator, query: Listing) -> Page[CapacityView]:
    """Only what is not assigned is listed."""
    return _bench(visit, query).capacity(query)


@router.get("/quotas")
def list_quotas(visit: Operator, query: Listing) -> Page[Quota]:
    return _bench(visit, query).quotas(query)


@router.get("/review")
def list_findings(visit: Operator, query: Annotated[ReviewQuery, Query()]) -> Page[Finding]:
    return _bench(visit, query).review(query)


@router.get("/versions/{version}")
def list_edits_of_version(
    visit: Operator, version: Annotated[int, Path(ge=0, le=MAX_WHOLE)], window: Annotated[Window, Query()]
) -> Page[EditView]:
    """Each fact before and after, for an event that only counts them."""
    with visit.reading() as session:
        return edits_of_version(session, version, window)


@router.get("/drafts")
def list_drafts(visit: Operator) -> Items[DraftHeading]:
    with visit.reading() as session:
        return Items(items=drafts.listed(session))


@router.post("/drafts")
def add_draft(visit: Operator, part: DraftPart) -> DraftHeading:
    """Only the shape is checked here. Read the draft for its problems and its difference."""
    with visit.writing(urgent=False) as tx:
        return drafts.add(tx, part)


@router.get("/drafts/{id}")
def show_draft(visit: Operator, id: str) -> Draft:
    with visit.reading() as session:
        return describe(session, drafts.find(session, id))


@router.delete("/drafts/{id}")
def discard_draft(visit: Operator, id: str, back_to: str | None = None) -> Outcome:
    """With `back_to`, that earlier draft stays, which undoes what was added since."""
    with visit.writing(urgent=False) as tx:
        drafts.discard(tx, id, back_to)
    return Outcome(status="done")


@router.get("/drafts/{id}/edits")
def list_draft_edits(visit: Operator, id: str, window: Annotated[Window, Query()]) -> Page[EditView]:
    return _trial(visit, id).edits(window)


@router.get("/drafts/{id}/difference")
def list_draft_difference(
    visit: Operator, id: str, query: Annotated[DifferenceQuery, Query()]
) -> Page[Change]:
    return _trial(visit, id).difference.page(query)
