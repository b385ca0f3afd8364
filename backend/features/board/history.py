"""A member's history, from its kept figures, its earlier limits and the event log."""

from datetime import datetime, timedelta

from fastapi import APIRouter
from sqlalchemy import func, select

from backend.core.session import Session
from backend.db.tables import members
from backend.features.arp.figure_history import Sample, samples_of
from backend.features.arp.rows import from_row
from backend.features.arp.store import MEMBERS, load
from backend.features.arp.tables import member_history
from backend.features.events.queries import read_page
from backend.http.authentication import Operator
from backend.http.workers import in_worker
from domain.arp.figures import risk_values
from domain.arp.history import MARKED_EVENTS, LimitPeriod, MemberHistory, Point
from domain.arp.state import LimitKey, Member
from domain.base import Instant
from domain.errors import Invalid
from domain.events import EventQuery

router = APIRouter(prefix="/v1", tags=["risk limits"])

DEFAULT_PERIOD = timedelta(days=1)


@router.get("/members/{id}/history", dependencies=[in_worker("reports")])
def show_history(
    context: Operator, id: str, since: Instant | None = None, until: Instant | None = None
) -> MemberHistory:
    """By default the last 24 hours, and never from before a change of currency or a move into view."""
    with context.reading() as session:
        session.member(id)
        member, _, figures_at = load(session, MEMBERS.where(members.c.id == id))[id]
        until = until or max(session.now, session.head.at)
        since = since or until - DEFAULT_PERIOD
        if since > until:
            raise Invalid("invalid_period", "since must not be after until.", field="since")
        states, earliest = _states(session, member, since, until)
        samples = samples_of(session, id, until)
        if figures_at and figures_at <= until:
            samples = [one for one in samples if one.at < figures_at]
            samples.append(Sample(figures_at, member.currency, member.figures))
        samples = [
            one for one in samples if one.currency == member.currency and one.at >= (earliest or one.at)
        ]
        # Figures from before the first known state may be of a time when the member was out of view.
        samples = [one for one in samples if one.at > since or (states and one.at >= states[0][0])]
        first = max(0, sum(one.at <= since for one in samples) - 1)
        query = EventQuery(
            member=id, type=list(MARKED_EVENTS), since=max(since, earliest or since), until=until, latest=True
        )
        return MemberHistory(
            member=id,
            currency=member.currency,
            since=since,
            until=until,
            points=[Point(at=one.at, values=risk_values(one.figures)) for one in samples[first:]],
            limits=_periods(states),
            events=read_page(session, query).items,
        )


def _states(
    session: Session, member: Member, since: datetime, until: datetime
) -> tuple[list[tuple[datetime, Member]], datetime | None]:
    """The member after each change, and when it last came into view or changed its currency, if it did."""
    past = member_history.c
    own = past.member == member.id
    start = session.scalar(select(func.max(past.at)).where(own, past.at <= since)) or since
    states: list[tuple[datetime, Member]] = []
    earliest, hidden = None, False
    for at, row in session.rows(
        select(past.at, past.row).where(own, past.at >= start).order_by(past.at, past.tick)
    ):
        if row["currency"] != member.currency or not session.caller.sees(member.id, row["clearer"]):
            states, hidden = [], True
            continue
        if hidden:
            earliest, hidden = at, False
        if at <= until:
            states = [*([] if at <= since else states), (at, from_row(row))]
    return states, earliest


def _periods(states: list[tuple[datetime, Member]]) -> list[LimitPeriod]:
    ended: list[LimitPeriod] = []
    holding: dict[LimitKey, LimitPeriod] = {}
    for at, member in states:
        for key, period in list(holding.items()):
            if key not in member.limits or member.limits[key].amount != period.amount:
                ended.append(holding.pop(key).model_copy(update={"until": at}))
        for key, limit in member.limits.items():
            if key not in holding:
                holding[key] = LimitPeriod(**key._asdict(), amount=limit.amount, since=at)
    return sorted([*ended, *holding.values()], key=lambda period: period.since)
