"""The fund and its waterfall. Both answers are made from the caller's view, and from nothing else."""

from fastapi import APIRouter

from backend.core.session import Session
from backend.features.default.store import TOPIC, load_fund
from backend.http.authentication import Operator
from backend.http.exact_json import ExactRoute
from domain.default.disclosure import disclose
from domain.default.fund import Scenario
from domain.default.shares import from_cents
from domain.default.views import Bill, FundView
from domain.default.waterfall import run_waterfall
from domain.default.whatif import Analysis, WhatIf, analyse
from domain.errors import Forbidden
from domain.rights import Kind

router = APIRouter(prefix="/v1/default", tags=["default"], route_class=ExactRoute)


@router.get("/fund")
def fund(context: Operator) -> FundView:
    """The default fund and the declared default. A CM gets its own rows, totals of the rest, and its bill."""
    with context.reading() as session:
        return _view(session)


@router.post("/waterfall")
def waterfall(context: Operator, what_if: WhatIf) -> Analysis:
    """Runs the waterfall on the fund as the caller sees it. Nothing is stored."""
    with context.reading() as session:
        view = _view(session)
    return analyse(view.fund, view.scenario, what_if)


def _view(session: Session) -> FundView:
    if session.caller.kind is Kind.NCM:
        raise Forbidden("clearers_only", "Only clearing members and the house see the default fund.")
    stored = session.cached(TOPIC, load_fund)
    scenario, declared = stored.declared or Scenario(), stored.declared is not None
    if session.caller.is_house:
        return FundView(version=stored.version, fund=stored.fund, declared=declared, scenario=scenario)
    member = session.caller.organisation
    shown, net, exact = disclose(stored.fund, scenario, member)
    bill = None
    if declared:
        real = run_waterfall(stored.fund, scenario)
        by_step = {step.step: step.by_payer[member] for step in real.steps if member in step.by_payer}
        bill = Bill(total=real.by_payer.get(member, from_cents(0)), by_step=by_step)
    return FundView(version=0, fund=shown, declared=declared, scenario=net, exact=exact, bill=bill)
