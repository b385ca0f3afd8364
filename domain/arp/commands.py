"""Commands on ARP limits and on members' status."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from domain.arp.figures import RiskType
from domain.arp.state import HALT, LimitKey
from domain.base import Currency, Instant, MemberId, Money, Reason, Whole
from domain.calendar import wall_clock
from domain.commands import Command
from domain.money import money
from domain.rights import Privilege


def _any_case(value: Any) -> Any:
    return value.upper() if isinstance(value, str) else value


def _until(moment: datetime | None) -> str:
    return f" until {wall_clock(moment)}" if moment else ""


class LimitCommand(Command):
    """`expected_version` is the limit's, and 0 for one that does not exist yet."""

    privilege = Privilege.LIMITS

    maintainer: MemberId
    member: MemberId
    risk_type: Annotated[RiskType, BeforeValidator(_any_case)]
    level: Annotated[Whole, Field(ge=1, le=3)]

    @property
    def key(self) -> LimitKey:
        return LimitKey(self.maintainer, self.risk_type, self.level)

    @property
    def label(self) -> str:
        return f"{self.key} of {self.member}"


class SetArpLimit(LimitCommand):
    type: Literal["set_arp_limit"] = "set_arp_limit"
    # The amount was meant in the old currency.
    stale_after = ("currency_changed",)

    amount: Money
    delay_ms: Whole | None = None
    delete_orders: bool | None = None
    # Makes the amount temporary: the one before it returns then.
    until: Instant | None = None

    def describe(self) -> str:
        delay = f", with a delay of {self.delay_ms:,} ms" if self.delay_ms else ""
        deletes = ", deleting orders on a breach" if self.delete_orders and self.level != HALT else ""
        return f"Set {self.label} to {money(self.amount)}{_until(self.until)}{delay}{deletes}"


class RaiseArpLimit(LimitCommand):
    """Raises a limit to `amount` or by `percent`, with its lower levels, and releases their breaches."""

    type: Literal["raise_arp_limit"] = "raise_arp_limit"
    stale_after = ("currency_changed",)

    amount: Money | None = None
    percent: Annotated[Money, Field(gt=Decimal(0), le=Decimal(10_000))] | None = None
    until: Instant | None = None
    reason: Reason

    @model_validator(mode="after")
    def _amount_or_percent(self) -> Self:
        if (self.amount is None) == (self.percent is None):
            raise ValueError("must have either amount or percent")
        return self

    def describe(self) -> str:
        how = f"by {self.percent:f} %" if self.amount is None else f"to {money(self.amount)}"
        return f"Raise {self.label} {how}{_until(self.until)}, releasing any breach: {self.reason}"


class DeleteArpLimit(LimitCommand):
    type: Literal["delete_arp_limit"] = "delete_arp_limit"

    def describe(self) -> str:
        return f"Delete {self.label}"


class ReleaseArpLimit(LimitCommand):
    type: Literal["release_arp_limit"] = "release_arp_limit"

    reason: Reason

    def describe(self) -> str:
        return f"Release {self.label}: {self.reason}"


class InterventionCommand(Command):
    """`expected_version` is the member's. Only the house gives `on_behalf_of`, naming the member's CM."""

    member: MemberId
    reason: Reason
    on_behalf_of: MemberId | None = None

    def _described(self, verb: str) -> str:
        behalf = f" on behalf of {self.on_behalf_of}" if self.on_behalf_of else ""
        return f"{verb} {self.member}{behalf}: {self.reason}"


class StopMember(InterventionCommand):
    type: Literal["stop_member"] = "stop_member"
    privilege = Privilege.STOP_RELEASE

    def describe(self) -> str:
        return self._described("Stop")


class ReleaseMember(InterventionCommand):
    type: Literal["release_member"] = "release_member"
    privilege = Privilege.STOP_RELEASE

    def describe(self) -> str:
        return self._described("Release")


class SlowDownMember(InterventionCommand):
    type: Literal["slow_down_member"] = "slow_down_member"
    privilege = Privilege.LIMITS

    def describe(self) -> str:
        return self._described("Slow down")


class LiftSlowdown(InterventionCommand):
    type: Literal["lift_slowdown"] = "lift_slowdown"
    privilege = Privilege.LIMITS

    def describe(self) -> str:
        return self._described("Lift the slowdown of")


class ChangeClearer(Command):
    type: Literal["change_clearer"] = "change_clearer"
    privilege = Privilege.REFERENCE_DATA

    member: MemberId
    clearer: MemberId

    def describe(self) -> str:
        return f"Move {self.member} to clearer {self.clearer}"


class ChangeCurrency(Command):
    """Takes effect on the next business day. Naming the present currency calls a planned change off."""

    type: Literal["change_currency"] = "change_currency"
    privilege = Privilege.REFERENCE_DATA

    member: MemberId
    currency: Currency

    def describe(self) -> str:
        return f"Change the clearing currency of {self.member} to {self.currency}"
