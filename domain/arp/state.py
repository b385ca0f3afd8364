"""A member's ARP state: its limits, breaches, interventions and figures."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from domain.arp.figures import RiskType, risk_values

ALERT, SLOWDOWN, HALT = 1, 2, 3

Status = Literal["ACTIVE", "HALT"]
InterventionKind = Literal["house_stop", "clearer_stop", "manual_slowdown"]


class LimitKey(NamedTuple):
    maintainer: str
    risk_type: RiskType
    level: int

    def __str__(self) -> str:
        return f"{self.risk_type} level {self.level}"

    @property
    def facts(self) -> dict[str, str | int]:
        return {"maintainer": self.maintainer, "risk_type": self.risk_type.value, "level": self.level}


@dataclass(frozen=True, slots=True)
class Expiry:
    """When a temporary limit ends, and the amount that returns then."""

    at: datetime
    amount: Decimal
    # Whether an alert has said that the return would breach.
    announced: bool = False


@dataclass(frozen=True, slots=True)
class Limit:
    amount: Decimal
    delay_ms: int
    delete_orders: bool
    version: int
    expiry: Expiry | None = None


@dataclass(frozen=True, slots=True)
class Breach:
    """Stored apart from its limit, because it stays when the limit is changed or removed."""

    at: datetime
    value: Decimal
    amount: Decimal
    currency: str


@dataclass(frozen=True, slots=True)
class Intervention:
    """A manual stop or slowdown."""

    at: datetime
    user: str
    reason: str
    delay_ms: int = 0


@dataclass(slots=True)
class Member:
    id: str
    name: str
    clearer: str | None
    currency: str
    next_currency: str | None = None
    halted_since: datetime | None = None
    version: int = 0
    limits: dict[LimitKey, Limit] = field(default_factory=dict)
    breaches: dict[LimitKey, Breach] = field(default_factory=dict)
    interventions: dict[InterventionKind, Intervention] = field(default_factory=dict)
    figures: dict[str, Decimal] = field(default_factory=dict)
    # The day on which `next_currency` starts. Where none is stored, it starts with the next business day.
    next_currency_from: date | None = None
    # The stops that former clearers never released, by clearer. Each holds again if the member returns.
    suspended_stops: dict[str, Intervention] = field(default_factory=dict)

    def with_figures(self, figures: dict[str, Decimal]) -> "Member":
        """A copy that can be changed freely."""
        identity = self.id, self.name, self.clearer, self.currency, self.next_currency
        copies = dict(self.limits), dict(self.breaches), dict(self.interventions)
        rest = figures, self.next_currency_from, dict(self.suspended_stops)
        return Member(*identity, self.halted_since, self.version, *copies, *rest)

    @property
    def status(self) -> Status:
        return "HALT" if self.halted_since else "ACTIVE"

    @property
    def audience(self) -> tuple[str, ...]:
        return (self.id, self.clearer) if self.clearer else (self.id,)

    @property
    def values(self) -> dict[RiskType, Decimal]:
        return risk_values(self.figures) if self.figures else {}

    @property
    def has_own_cause(self) -> bool:
        """Whether it is halted whatever the status of its CM."""
        stopped = "house_stop" in self.interventions or "clearer_stop" in self.interventions
        return stopped or any(key.level == HALT for key in self.breaches)

    @property
    def delay_ms(self) -> int:
        """Where several delays apply, the longest holds."""
        delays = [self.limits[key].delay_ms for key in self.breaches if key in self.limits]
        return max(delays + [each.delay_ms for each in self.interventions.values()], default=0)

    @property
    def clearer_delay_ms(self) -> int:
        """The delay of a slowdown by hand: the longest among its CM's level-2 limits."""
        of_clearer = [limit for key, limit in self.limits.items() if key.maintainer == self.clearer]
        return max((limit.delay_ms for limit in of_clearer), default=0)

    def breached_levels(self, key: LimitKey) -> list[LimitKey]:
        """The breaches with the same maintainer and risk type, the most severe last."""
        return sorted(other for other in self.breaches if other[:2] == key[:2])
