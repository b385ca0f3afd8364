"""What goes into the waterfall: the fund's resources and a scenario of losses."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from domain.base import HOUSE, Identifier, Input, Line, Money
from domain.default.shares import added
from domain.errors import Invalid
from domain.lists import AtMost
from domain.money import CENT

MILLION = Decimal(1_000_000)
MAX_GROUPS = 100
MAX_DEFAULTERS = 500
# Stands for all other members together in what a clearing member is shown.
OTHERS = "OTHERS"
# Steps 10 and 12 can move ahead of any of these. Step 11 lies between the two.
EARLY_SSITG_STEPS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 11)


def _not_negative(amount: Decimal) -> Decimal:
    if amount < 0:
        raise ValueError("must not be negative")
    return amount


def _whole_cents(amount: Decimal) -> Decimal:
    if amount != amount.quantize(CENT):
        raise ValueError("must have at most two decimal places")
    return amount.quantize(CENT)


def _a_step_before_the_ssitg(step: int) -> int:
    if step not in EARLY_SSITG_STEPS:
        raise ValueError("must be a step from 1 to 9, or 11")
    return step


SignedAmount = Annotated[Money, AfterValidator(_whole_cents)]
Amount = Annotated[SignedAmount, AfterValidator(_not_negative)]
Multiple = Annotated[Amount, Field(le=100)]
EarlyStep = Annotated[int, AfterValidator(_a_step_before_the_ssitg)]


class Rank(StrEnum):
    JUNIORISED = "juniorised"
    STANDARD = "standard"
    SENIORISED = "seniorised"
    # Put up by a defaulted clearing agent for its basic members.
    AGENT = "agent"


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
        return self._moved(member, rank, lambda each: group in (None, each.group))

    def after_auction(self, member: str, rank: Rank, groups: Container[str]) -> "Fund":
        """Likewise in these groups, but for what an agent put up, whose rank no auction changes."""
        return self._moved(member, rank, lambda each: each.group in groups and each.rank is not Rank.AGENT)

    def _moved(self, member: str, rank: Rank, moves: Callable[[Contribution], bool]) -> "Fund":
        kept = []
        moved: dict[str, Decimal] = defaultdict(Decimal)
        for each in self.contributions:
            if each.member == member and moves(each):
                moved[each.group] += each.amount
            else:
                kept.append(each)
        kept += [Contribution(member=member, group=name, amount=moved[name], rank=rank) for name in moved]
        return self.model_copy(update={"contributions": kept})


class Default(Input):
    """Without a `defaulter`, the losses are what is left after some defaulter's own contributions."""

    defaulter: Identifier | None = None
    losses: Annotated[dict[Identifier, Amount], Field(max_length=MAX_GROUPS)] = {}
    defaulter_further: Amount = Decimal(0)

    @property
    def loss(self) -> Decimal:
        return sum(self.losses.values(), Decimal(0))


class Scenario(Default):
    """One run of the waterfall: a default, and any others at the same time."""

    simultaneous: Annotated[list[Default], AtMost(MAX_DEFAULTERS)] = []
    non_default_loss: Amount = Decimal(0)
    ssitg_before: EarlyStep | None = None
    # The indicator of the house's recovery plan that allows `ssitg_before`.
    recovery_indicator: Line | None = None

    @property
    def defaults(self) -> list[Default]:
        first = Default(
            defaulter=self.defaulter, losses=self.losses, defaulter_further=self.defaulter_further
        )
        return [first, *self.simultaneous]

    @property
    def defaulters(self) -> list[str]:
        return [each.defaulter for each in (self, *self.simultaneous) if each.defaulter]

    @property
    def all_losses(self) -> dict[str, Decimal]:
        return added(each.losses for each in (self, *self.simultaneous))

    @property
    def total_loss(self) -> Decimal:
        return sum(self.all_losses.values(), self.non_default_loss)

    def with_defaults(self, defaults: Sequence[Default]) -> "Scenario":
        first, *others = defaults or [Default()]
        return self.model_copy(update=dict(first, simultaneous=others))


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


def relevant_groups(fund: Fund, scenario: Scenario) -> set[str]:
    """The groups that the default touches. Only they are auctioned."""
    auctioned = {each.group for each in fund.contributions if each.rank in (Rank.JUNIORISED, Rank.SENIORISED)}
    return auctioned | {group for group, loss in scenario.all_losses.items() if loss}


def check_defaults(fund: Fund, defaults: Sequence[Default], defaulted: Iterable[str] = ()) -> None:
    """`defaulted` are the members that defaulted earlier."""
    groups, members, seen = fund.margins().keys(), set(fund.members()) - {OTHERS}, set(defaulted)
    for each in defaults:
        if unknown := sorted(each.losses.keys() - groups):
            raise Invalid("unknown_group", f"Unknown liquidation group {unknown[0]}.", field="losses")
        if each.defaulter is None:
            if each.defaulter_further:
                message = "A further contribution needs a defaulter."
                raise Invalid("no_defaulter", message, field="defaulter_further")
            continue
        if each.defaulter not in members:
            message = f"Unknown defaulter {each.defaulter}: it has no contribution."
            raise Invalid("unknown_defaulter", message, field="defaulter")
        if each.defaulter in seen:
            raise Invalid("defaults_twice", f"{each.defaulter} cannot default twice.", field="defaulter")
        seen.add(each.defaulter)
