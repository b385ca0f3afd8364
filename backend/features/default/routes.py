"""The fund and its waterfall. Both answers are made from the caller's view, and from nothing else."""

from fastapi import APIRouter

from backend.core.session import Session
from backend.features.default.store import TOPIC, fund_is_large, load_fund
from backend.http.authentication import Operator
from backend.http.exact_json import ExactRoute
from backend.http.workers import in_worker
from domain.default.disclosure import disclose
from domain.default.refunds import refund
from domain.default.shares import from_cents
from domain.default.views import Bill, FundView
from domain.default.whatif import Analysis, WhatIf, analyse
from domain.errors import Forbidden
from domain.rights import Kind

router = APIRouter(prefix="/v1/default", tags=["default"], route_class=ExactRoute)


@router.get("/fund")
def fund(context: Operator) -> FundView:
    """The default fund and the declared default. A CM gets its own rows, totals of the rest, and its bill."""
    with context.reading() as session:
        if fund_is_large(session):
            session.resources.continue_in_worker("reports")
        return _view(session)


@router.post("/waterfall", dependencies=[in_worker("reports")])
def waterfall(context: Operator, what_if: WhatIf) -> Analysis:
    """Runs the waterfall on the fund as the caller sees it. Nothing is stored."""
    with context.reading() as session:
        view = _view(session)
    return analyse(what_if.apply(view.series), what_if.member, view.recoveries)


def _view(session: Session) -> FundView:
    if session.caller.kind is Kind.NCM:
        raise Forbidden("clearers_only", "Only clearing members and the house see the default fund.")
    stored = session.cached(TOPIC, load_fund)
    series, declared = stored.series, stored.declared is not None
    if session.caller.is_house:
        return FundView.model_validate(dict(stored) | {"declared": declared, "scenario": series.scenario})
    member = session.caller.organisation
    shown, exact = disclose(series, member)
    bill = Bill(
        total=series.total.by_payer.get(member, from_cents(0)),
        by_step={step.step: step.by_payer[member] for step in series.total.steps if member in step.by_payer},
        refunded=refund(series, stored.recoveries).by_member.get(member, from_cents(0)),
    )
    return FundView(
        version=0,
        fund=shown.fund,
        declared=declared,
        scenario=shown.scenario,
        earlier=list(shown.earlier),
        exact=exact,
        bill=bill if declared else None,
    )
