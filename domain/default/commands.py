"""The house's commands on the default fund. `expected_version` is the fund's."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from domain.base import MAX_BATCH, Identifier, MemberId, Reason
from domain.commands import Command
from domain.default.fund import MAX_GROUPS, Amount, Contribution, Group, Multiple, Rank, Scenario
from domain.default.refunds import Recovery
from domain.default.series import Timing
from domain.default.shares import total_of
from domain.lists import AtMost
from domain.money import counted, money
from domain.rights import Privilege

PARAMETER_NAMES = {
    "dedicated": "dedicated amount",
    "ssitg": "SSITG",
    "further_dedicated": "further dedicated amount",
    "assessment_multiple": "assessment multiple",
}


class DefaultCommand(Command):
    privilege = Privilege.DEFAULT_MANAGEMENT


class SetDefaultFund(DefaultCommand):
    """Replaces all groups and contributions."""

    type: Literal["set_default_fund"] = "set_default_fund"

    groups: Annotated[list[Group], Field(min_length=1), AtMost(MAX_GROUPS)]
    contributions: Annotated[list[Contribution], AtMost(MAX_BATCH)]

    def describe(self) -> str:
        total = money(total_of(each.amount for each in self.contributions), "EUR")
        return f"Replace the default fund with {total} in {counted(len(self.groups), 'group')}"


class SetFundRank(DefaultCommand):
    type: Literal["set_fund_rank"] = "set_fund_rank"

    member: MemberId
    rank: Rank
    group: Identifier | None = None

    def describe(self) -> str:
        return f"Rank the contribution of {self.member} in {self.group or 'all groups'} as {self.rank}"


class SetFundParameters(DefaultCommand):
    """What is left out stays as it is."""

    type: Literal["set_fund_parameters"] = "set_fund_parameters"

    dedicated: Amount | None = None
    ssitg: Amount | None = None
    further_dedicated: Amount | None = None
    assessment_multiple: Multiple | None = None

    def changes(self) -> dict[str, Decimal]:
        return self.model_dump(exclude={"type", "expected_version"}, exclude_none=True)

    def describe(self) -> str:
        changes = ", ".join(f"{PARAMETER_NAMES[name]} {money(to)}" for name, to in self.changes().items())
        return f"Set the waterfall's parameters: {changes or 'no change'}"


class DeclareDefault(DefaultCommand, Scenario):
    """Adds a round to what members are billed by. For a member already declared, it revises the losses."""

    type: Literal["declare_default"] = "declare_default"

    timing: Timing = "later"

    def scenario(self) -> Scenario:
        return Scenario(**self.model_dump(include=set(Scenario.model_fields)))

    def describe(self) -> str:
        loss = money(self.total_loss, "EUR")
        cause = f"the default of {' and '.join(self.defaulters)}" if self.defaulters else "no default"
        place = {"together": ", with the last round", "instead": ", in place of the last round"}
        return f"Declare a loss of {loss} from {cause}{place.get(self.timing, '')}"


class RecordRecovery(DefaultCommand, Recovery):
    type: Literal["record_recovery"] = "record_recovery"

    def describe(self) -> str:
        return f"Refund the survivors of {self.defaulter}'s default from {money(self.amount, 'EUR')}"


class ClearDefault(DefaultCommand):
    """Forgets all rounds and recoveries."""

    type: Literal["clear_default"] = "clear_default"

    reason: Reason

    def describe(self) -> str:
        return f"Clear the declared default: {self.reason}"
