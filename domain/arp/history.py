"""A member's risk values, limits and events over a period, as a chart needs them."""

from datetime import datetime

from domain.arp.figures import RiskType
from domain.base import Model, Total
from domain.events import Event

# The events that change what a member may do, or the limits that decide it.
MARKED_EVENTS = (
    *("limit_breached", "limit_released", "arp_limit_set", "arp_limit_deleted"),
    *("member_stopped", "member_released", "member_halted", "member_resumed"),
    *("member_slowed", "slowdown_lifted"),
)


class Point(Model):
    """The values hold from `at` until the next point."""

    at: datetime
    values: dict[RiskType, Total]


class LimitPeriod(Model):
    maintainer: str
    risk_type: RiskType
    level: int
    amount: Total
    since: datetime
    # None if it still held at the end of the history.
    until: datetime | None = None


class MemberHistory(Model):
    """The lists are oldest first. The first point and the first periods may have begun before `since`."""

    member: str
    currency: str
    since: datetime
    until: datetime
    points: list[Point]
    limits: list[LimitPeriod]
    # The newest 1,000 at most.
    events: list[Event]
