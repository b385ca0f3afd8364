"""What goes into the waterfall: the fund's resources and a scenario of losses."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from domain.base import HOUSE, Identifier, Input, Money
from domain.errors import Invalid
from domain.money import CENT

MILLION = Decimal(1_000_000)
MAX_GROUPS = 100
# Stands for all other members together in what a clearing member is shown.
OTHERS = "OTHERS"
# Steps 10 and 12 can move ahead of any of these. Step 11 lies between the two.
EARLY_SSITG_STEPS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 11)


def _whole_cents(amount: Decimal) -> Decimal:
    if amount < 0:
        raise ValueError("must not be negative")
    if amount != amount.quantize(CENT):
        raise ValueError("must have at most two decimal places")
    return amount.quantize(CENT)


def _a_step_before_the_ssitg(step: int) -> int:
    if step not in EARLY_SSITG_STEPS:
        raise ValueError("must be a step from 1 to 9, or 11")
    return step


Amount = Annotated[Money, AfterValidator(_whole_cents)]
Multiple = Annotated[Amount, Field(le=100)]
EarlyStep = Annotated[int, AfterValidator(_a_step_before_the_ssitg)]


class Rank(StrEnum):
    JUNIORISED = "juniorised"
    STANDARD = "standard"
    SENIORISED = "seniorised"


class Group(Input):
    """A liquidation group, with the initial plus additional margin of all members in it."""

    group: Identifier
    margin: Amount


class Contribution(Input):
    member: Identifier
    group: Identifier
    amount: Amount
    rank: Rank = Rank.STANDARD


class Parameters(Input):
    """The house's own amounts, and the cap on an assessment as a multiple of the contribution."""

    dedicated: Amount = 143 * MILLION
    ssitg: Amount = 57 * MILLION
    further_dedicated: Amount = 300 * MILLION
    assessment_multiple: Multiple = Decimal(2)


class Fund(Input):
    groups: list[Group] = []
    contributions: list[Contribution] = []
    parameters: Parameters = Parameters()

    def members(self) -> list[str]:
        return sorted({each.member for each in self.contributions})

    def margins(self) -> dict[str, Decimal]:
        return {each.group: each.margin for each in self.groups}

    def reranked(self, member: str, rank: Rank, group: str | None = None) -> "Fund":
        """The same fund with a member's contributions at another rank, in one group or in all."""
        kept = []
        moved: dict[str, Decimal] = defaultdict(Decimal)
        for each in self.contributions:
            if each.member == member and group in (None, each.group):
                moved[each.group] += each.amount
            else:
                kept.append(each)
        kept += [Contribution(member=member, group=name, amount=moved[name], rank=rank) for name in moved]
        return self.model_copy(update={"contributions": kept})


class Scenario(Input):
    """Without a `defaulter`, the losses are what is left after some defaulter's own contributions."""

    defaulter: Identifier | None = None
    losses: Annotated[dict[Identifier, Amount], Field(max_length=MAX_GROUPS)] = {}
    defaulter_further: Amount = Decimal(0)
    non_default_loss: Amount = Decimal(0)
    ssitg_before: EarlyStep | None = None


class Flaw(NamedTuple):
    """A broken rule, with the index of the row that breaks it."""

    row: int
    column: str
    cause: str


def group_flaws(groups: Sequence[Group]) -> Iterator[Flaw]:
    seen = set()
    for row, each in enumerate(groups):
        if each.group in seen:
            yield Flaw(row, "group", f"group {each.group} is listed twice")
        seen.add(each.group)


def contribution_flaws(contributions: Sequence[Contribution], groups: Container[str]) -> Iterator[Flaw]:
    seen = set()
    for row, each in enumerate(contributions):
        key = (each.member, each.group, each.rank)
        if each.member in (HOUSE, OTHERS):
            yield Flaw(row, "member", f"{each.member} is reserved and cannot name a member")
        elif each.group not in groups:
            yield Flaw(row, "group", f"unknown group {each.group}")
        elif key in seen:
            yield Flaw(row, "member", f"{each.member} has a second {each.rank} contribution in {each.group}")
        seen.add(key)


def check_scenario(fund: Fund, scenario: Scenario) -> None:
    if unknown := sorted(scenario.losses.keys() - fund.margins().keys()):
        raise Invalid("unknown_group", f"Unknown liquidation group {unknown[0]}.", field="losses")
    if scenario.defaulter is not None and scenario.defaulter not in set(fund.members()) - {OTHERS}:
        message = f"Unknown defaulter {scenario.defaulter}: it has no contribution."
        raise Invalid("unknown_defaulter", message, field="defaulter")
    if scenario.defaulter is None and scenario.defaulter_further:
        raise Invalid("no_defaulter", "A further contribution needs a defaulter.", field="defaulter_further")
