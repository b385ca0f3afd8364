"""What the gate has noticed while deciding a batch. The backend turns these into events."""

from dataclasses import dataclass

from domain.pretrade.actions import Refused
from domain.pretrade.limits import BookLimit, Excess, IntervalLimit
from domain.pretrade.orders import Cause, Order


@dataclass(frozen=True, slots=True)
class Violation:
    limit: IntervalLimit | BookLimit
    excess: Excess
    order: Order
    number: int
    """How many an interval limit has had, this one included. A book limit keeps no count."""
    blocked: bool
    repeated: bool = False
    """A book limit was already violated in the last minute."""


@dataclass(frozen=True, slots=True)
class Lifted:
    limit: BookLimit


@dataclass(frozen=True, slots=True)
class LateFill:
    """A fill of an order that should have been gone."""

    order: Order
    lots: int
    cause: Cause


@dataclass(frozen=True, slots=True)
class Observed:
    """An action from a drop copy, which the gate would have refused."""

    order: Order
    refused: Refused


@dataclass(frozen=True, slots=True)
class DeletedAtOnce:
    """A report showed that the venue has an order that must not work."""

    order: Order
    cause: Cause


@dataclass(frozen=True, slots=True)
class Confirmed:
    """A gateway has confirmed that the venue cancelled a deleted order."""

    member: str
    deletion: int
    gateway: str


@dataclass(frozen=True, slots=True)
class OverrideUsed:
    override: int
    order: Order
    lots: int
    refused: Refused


Notice = Violation | Lifted | LateFill | Observed | DeletedAtOnce | Confirmed | OverrideUsed
