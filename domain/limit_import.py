"""Importing many ARP limits as one command, which applies whole or not at all."""

from typing import Annotated, Literal

from pydantic import Field

from domain.arp.figures import RiskType
from domain.arp.state import LimitKey
from domain.base import MAX_BATCH, Currency, Input, Line, MemberId, Money, Whole
from domain.commands import Command
from domain.events import EventDraft
from domain.lists import AtMost
from domain.money import counted
from domain.rights import Privilege


class LimitEntry(Input):
    """A delay or delete flag that is left out stays as it is, since FIXML carries neither."""

    maintainer: MemberId
    member: MemberId
    risk_type: RiskType
    level: Annotated[Whole, Field(ge=1, le=3)]
    amount: Money
    delay_ms: Whole | None = None
    delete_orders: bool | None = None
    # If given, it must be the member's clearing currency.
    currency: Currency | None = None
    # Where the entry stands in its file, for messages: `row 7`.
    place: Line = ""

    @property
    def key(self) -> LimitKey:
        return LimitKey(self.maintainer, self.risk_type, self.level)


class ImportArpLimits(Command):
    """Creates or replaces the limits named, and leaves all others.

    `expected_version` is the `version` that the preview gave.
    """

    type: Literal["import_arp_limits"] = "import_arp_limits"
    privilege = Privilege.LIMITS
    stale_after = ("currency_changed",)

    limits: Annotated[list[LimitEntry], Field(min_length=1), AtMost(MAX_BATCH)]
    source: Line = ""

    def is_concerned_by(self, event: EventDraft) -> bool:
        return any(entry.member == event.member for entry in self.limits)

    def describe(self) -> str:
        origin = f" from {self.source}" if self.source else ""
        return f"Import {counted(len(self.limits), 'ARP limit')}{origin}"
