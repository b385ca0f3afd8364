"""The fund, its waterfall and members' cases. A what-if runs on the caller's view, and on nothing else."""

from fastapi import APIRouter
from sqlalchemy import select

from backend.core.session import Session
from backend.features.default.store import StoredFund, fund_is_large, load_fund
from backend.features.default.tables import default_cases
from backend.http.authentication import Operator
from backend.http.exact_json import ExactRoute
from backend.http.workers import in_worker
from domain.base import Items
from domain.calendar import calendar_day
from domain.default.case import Case, CaseView, declared_of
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
        _in_worker_if_large(session)
        return _view(session)


@router.post("/waterfall", dependencies=[in_worker("reports")])
def waterfall(context: Operator, what_if: WhatIf) -> Analysis:
    """Runs the waterfall on the fund as the caller sees it. Nothing is stored."""
    with context.reading() as session:
        view = _view(session)
    return analyse(what_if.apply(view.series), what_if.member, view.recoveries)


@router.get("/cases")
def cases(context: Operator) -> Items[CaseView]:
    """The cases of members in the caller's view, the newest first."""
    with context.reading() as session:
        found = select(default_cases).where(session.in_view(default_cases.c.member))
        rows = session.rows(found.order_by(default_cases.c.number.desc()))
        if rows:
            _in_worker_if_large(session)
        stored = load_fund(session) if rows else StoredFund()
        series, is_house, items, seen = stored.series, session.caller.is_house, [], set()
        for case in (Case.model_validate(row.state) for row in rows):
            day = calendar_day(case.ended_at or session.now)
            # The waterfall belongs to a member's latest case.
            declared = None
            if case.member not in seen:
                declared = declared_of(series, stored.recoveries, case.member, for_house=is_house)
            seen.add(case.member)
            amounts = {
                "penalty": case.penalty_on(day),
                "interest": case.interest_on(day),
                "owed": case.owed_on(day) - (declared.paid_later if declared else 0),
            }
            items.append(CaseView.model_validate(dict(case, **amounts, declared=declared)))
    return Items(items=items)


def _in_worker_if_large(session: Session) -> None:
    if fund_is_large(session):
        session.resources.continue_in_worker("reports")


def _view(session: Session) -> FundView:
    if session.caller.kind is Kind.NCM:
        raise Forbidden("clearers_only", "Only clearing members and the house see the default fund.")
    stored = load_fund(session)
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
        penalty_percent=stored.penalty_percent,
        bill=bill if declared else None,
    )
