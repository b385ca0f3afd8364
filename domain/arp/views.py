"""Members and limits as a caller sees them."""

from datetime import datetime
from typing import Any, Literal

from domain.arp.figures import RiskType
from domain.arp.state import Status
from domain.base import Model, Total
from domain.cancels import CancelCounts
from domain.rights import Kind


class LimitView(Model):
    maintainer: str
    member: str
    risk_type: RiskType
    level: int
    amount: Total
    currency: str
    delay_ms: int
    delete_orders: bool
    breached: bool
    breached_at: datetime | None
    version: int
    # Of a temporary limit: when it ends, and the amount that returns then.
    until: datetime | None = None
    returns_to: Total | None = None
    # These are None until a figure has come.
    value: Total | None = None
    headroom: Total | None = None
    # The value in per cent of the amount.
    utilisation: float | None = None
    # Until the amount is reached at the present trend. None if that is not within an hour.
    seconds_to_limit: int | None = None
    # Not breached, but at or above the early-warning mark.
    warning: bool = False
    # Whether the caller's organisation may change it, and may release it now.
    may_change: bool = False
    may_release: bool = False

    @property
    def target(self) -> dict[str, Any]:
        """The fields with which a command names this limit, in this version."""
        named = self.model_dump(include={"maintainer", "member", "risk_type", "level"})
        return named | {"expected_version": self.version}


class Cause(Model):
    """One reason for a halt or a slowdown."""

    kind: Literal["house_stop", "clearer_stop", "breach", "clearer_halted", "manual_slowdown"]
    text: str
    since: datetime
    # The organisations that can lift it, and the same as a sentence.
    lifted_by: list[str]
    remedy: str
    # Of a breach. With the member they name the limit to release, which may no longer be listed.
    maintainer: str | None = None
    risk_type: RiskType | None = None
    level: int | None = None
    delay_ms: int = 0


class MemberView(Model):
    id: str
    name: str
    kind: Kind
    # None for a CM.
    clearer: str | None
    currency: str
    next_currency: str | None = None
    status: Status
    halted_since: datetime | None
    # Above 0 while slowed down.
    delay_ms: int
    version: int
    causes: list[Cause]
    slowdowns: list[Cause]
    limits: list[LimitView]
    values: dict[RiskType, Total] = {}
    figures_at: datetime | None = None
    # Recent utilisation of `worst_limit`, oldest first. With no limit, TMR in per cent of its peak.
    trend: list[float] = []
    # Deleted orders whose cancel their gateway has not confirmed yet.
    cancels_outstanding: int = 0
    # The latest deletion, if it took orders of a gateway that confirms, or of a drop copy.
    cancels: CancelCounts | None = None

    @property
    def worst_limit(self) -> LimitView | None:
        """The most severe breach, else the limit that is used most."""
        return max(
            self.limits,
            key=lambda limit: (limit.level if limit.breached else 0, limit.utilisation or 0),
            default=None,
        )

    @property
    def next_limit(self) -> LimitView | None:
        """The limit that the present trend reaches first."""
        ahead = [limit for limit in self.limits if limit.seconds_to_limit is not None]
        return min(ahead, key=lambda limit: limit.seconds_to_limit or 0, default=None)

    @property
    def condition(self) -> Literal["HALT", "SLOW", "BREACH", "WARN", "ACTIVE"]:
        """The status in one word, for people."""
        if self.status == "HALT":
            return "HALT"
        if self.delay_ms:
            return "SLOW"
        if any(limit.breached for limit in self.limits):
            return "BREACH"
        return "WARN" if any(limit.warning for limit in self.limits) else "ACTIVE"

    @property
    def urgency(self) -> tuple[int, float]:
        """Sort by this, descending, for worst first."""
        worst = self.worst_limit
        rank = ("ACTIVE", "WARN", "BREACH", "SLOW", "HALT").index(self.condition)
        return rank, worst.utilisation or 0 if worst else 0
