"""An override lets one order past a collar, a maximum value or a position limit."""

from datetime import datetime
from typing import Literal

from domain.base import Identifier, MemberId, Model, Reason, Whole
from domain.commands import Command
from domain.money import counted
from domain.pretrade.actions import Side
from domain.rights import Privilege

MAX_MINUTES = 60


class GrantOverride(Command):
    """It lifts only limits that the granting organisation set or maintains. `minutes` run from approval."""

    type: Literal["grant_override"] = "grant_override"
    privilege = Privilege.LIMITS
    always_four_eyes = True

    member: MemberId
    trader: Identifier
    product: Identifier
    side: Side
    quantity: Whole
    minutes: Whole
    reason: Reason

    @property
    def terms(self) -> str:
        order = f"one {self.side} of up to {self.quantity:,} {self.product}"
        return f"{order} by {self.member} trader {self.trader} within {counted(self.minutes, 'minute')}"

    def describe(self) -> str:
        return f"Let {self.terms} past its order limits: {self.reason}"


class OverrideView(Model):
    id: int
    member: str
    trader: str
    product: str
    side: str
    quantity: int
    granted_by: str
    reason: str
    expires_at: datetime
