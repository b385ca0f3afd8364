"""Two views of an MIP: the full one for its requester and the house, and the market's."""

from datetime import date, datetime
from typing import Literal

from domain.base import Model
from domain.calendar import end_of_day
from domain.fx import deadlines
from domain.fx.eligibility import Condition
from domain.fx.market import Side
from domain.fx.mip import RUNNING, Mip, MipStage, Prices

Party = Literal["house", "requester"]


class Deadline(Model):
    what: str
    who: Party
    due: datetime
    done_at: datetime | None = None


class MipView(Model):
    """What the caller may not know is None. A stage's deadline is a plan until the stage before is done."""

    id: str
    version: int = 0
    contract: str
    stage: MipStage
    execution_day: date | None = None
    side: Side | None = None
    confirmed_quantity: int | None = None
    member: str | None = None
    account: str | None = None
    quantity: int | None = None
    confirmable: int | None = None
    conditions: list[Condition] = []
    reasons: str = ""
    deadlines: list[Deadline] = []
    next: Deadline | None = None
    efforts_from: datetime | None = None
    efforts_until: datetime | None = None
    seed: int | None = None
    unattributed: int | None = None


def schedule(case: Mip) -> list[Deadline]:
    day = case.execution_day
    announcement_day = deadlines.announcement_day(
        case.reviewed_at or deadlines.first_review_due(case.requested_at)
    )
    executed_at = case.ended_at if case.stage is MipStage.EXECUTED else None
    stages: list[tuple[str, Party, datetime, datetime | None]] = [
        ("first review", "house", deadlines.first_review_due(case.requested_at), case.reviewed_at),
        ("first announcement", "house", end_of_day(announcement_day), case.announced_at),
        ("confirmation", "requester", deadlines.confirmation_due(day), case.confirmed_at),
        ("second review", "house", deadlines.second_announcement_due(day), case.decided_at),
        ("execution", "house", deadlines.execution_due(day), executed_at),
    ]
    return [
        Deadline(what=what, who=who, due=due, done_at=done_at)
        for what, who, due, done_at in stages
        if done_at or case.stage in RUNNING
    ]


def next_deadline(case: Mip) -> Deadline | None:
    return next((each for each in schedule(case) if each.done_at is None), None)


def inside_view(case: Mip, prices: Prices, position_now: int, now: datetime) -> MipView:
    """For the house, the requester and the requester's CM."""
    running = case.stage in RUNNING
    return MipView(
        **case.model_dump(include={"id", "version", "contract", "stage", "member", "account", "quantity"}),
        execution_day=case.execution_day if running or case.stage is MipStage.EXECUTED else None,
        side=case.side,
        confirmed_quantity=case.confirmed_quantity,
        confirmable=case.confirmable(position_now, now) if case.stage is MipStage.ANNOUNCED else None,
        conditions=case.findings(prices, now),
        reasons=case.reasons,
        deadlines=schedule(case),
        next=next_deadline(case),
        efforts_from=deadlines.efforts_resume(case.announced_at) if running and case.announced_at else None,
        efforts_until=deadlines.efforts_end(case.execution_day) if running and case.announced_at else None,
        seed=case.seed if case.stage is MipStage.EXECUTED else None,
        unattributed=case.unattributed,
    )


def market_view(case: Mip) -> MipView | None:
    """Built from the announcements alone. Nothing that the requester does changes it."""
    if case.announced_at is None:
        return None
    if case.stage in (MipStage.SCHEDULED, MipStage.EXECUTED):
        return MipView(
            id=case.id,
            contract=case.contract,
            stage=case.stage,
            execution_day=case.execution_day,
            side=case.side,
            confirmed_quantity=case.confirmed_quantity,
            seed=case.seed if case.stage is MipStage.EXECUTED else None,
        )
    if case.stage is MipStage.ABORTED:
        return MipView(id=case.id, contract=case.contract, stage=case.stage, reasons=case.reasons)
    if case.decided_at:
        return MipView(id=case.id, contract=case.contract, stage=MipStage.REJECTED)
    return MipView(
        id=case.id, contract=case.contract, stage=MipStage.ANNOUNCED, execution_day=case.execution_day
    )


def announcement(news: MipView) -> str:
    """What the market is told, in words."""
    subject = f"{news.id} in {news.contract}"
    match news.stage:
        case MipStage.ANNOUNCED:
            return f"{subject}: positions may be terminated on {news.execution_day}"
        case MipStage.SCHEDULED:
            size = f"{news.confirmed_quantity:,} {news.side}"
            return f"{subject}: {size} will be closed out on {news.execution_day}"
        case MipStage.EXECUTED:
            return f"{subject} was executed, with seed {news.seed}"
        case _:
            return f"{subject} is {news.stage}. {news.reasons}".strip()
