"""Commands on a clearing member's open case. `expected_version` is the case's."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from domain.base import LongText, MemberId, Reason
from domain.days import BusinessDay, Moment
from domain.default.case import Missed
from domain.default.commands import DefaultCommand
from domain.default.fund import Amount
from domain.default.late_payment import PenaltyPercent
from domain.money import money

Positive = Annotated[Amount, Field(gt=0)]


class SetPenaltyRate(DefaultCommand):
    """The daily rate for amounts whose usual penalty would exceed the cap. Without one, the cap holds."""

    type: Literal["set_penalty_rate"] = "set_penalty_rate"

    percent: PenaltyPercent | None = None

    def describe(self) -> str:
        rate = f"{self.percent:f} % a day" if self.percent else "the cap"
        return f"Set the penalty on large amounts to {rate}"


class MemberCaseCommand(DefaultCommand):
    member: MemberId


class RecordDefault(MemberCaseCommand):
    """Opens a case, or restates the open one: a technical default can become a default, and the reverse."""

    type: Literal["record_default"] = "record_default"

    missed: Missed = "margin_call"
    amount: Positive
    due: BusinessDay
    reason: Reason
    technical: Annotated[bool, Field(strict=True)] = False
    close_by: Moment | None = None

    def describe(self) -> str:
        kind = "technical default" if self.technical else "default"
        return f"Record the {kind} of {self.member} on {money(self.amount, 'EUR')}: {self.reason}"


class ExplainDefault(MemberCaseCommand):
    type: Literal["explain_default"] = "explain_default"

    explanation: Annotated[LongText, StringConstraints(strip_whitespace=True, min_length=1)]

    def describe(self) -> str:
        return f"Give the written explanation of {self.member}"


class RecordLatePayment(MemberCaseCommand):
    """Without `day`, it came today."""

    type: Literal["record_late_payment"] = "record_late_payment"

    amount: Positive
    day: BusinessDay | None = None

    def describe(self) -> str:
        return f"Record that {self.member} has paid {money(self.amount, 'EUR')}"


class RealiseCollateral(MemberCaseCommand):
    """What the house got for collateral that it sold."""

    type: Literal["realise_collateral"] = "realise_collateral"

    amount: Positive

    def describe(self) -> str:
        return f"Take {money(self.amount, 'EUR')} from the collateral of {self.member}"


class EndDefaultCase(MemberCaseCommand):
    type: Literal["end_default_case"] = "end_default_case"

    reason: Reason

    def describe(self) -> str:
        return f"End the case of {self.member}: {self.reason}"
