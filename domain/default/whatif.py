"""Runs a what-if scenario on a fund, without storing anything."""

from typing import Annotated

from domain.base import Identifier, Input
from domain.default.fund import OTHERS, Fund, Rank, Scenario
from domain.default.questions import Answers, answer
from domain.default.waterfall import Waterfall, run_waterfall
from domain.errors import NotFound
from domain.lists import AtMost

MAX_RANK_CHANGES = 200


class RankChange(Input):
    """In one group, or without `group` in all."""

    member: Identifier
    rank: Rank
    group: Identifier | None = None

    def apply(self, fund: Fund) -> Fund:
        held = (each for each in fund.contributions if each.member == self.member)
        if self.member == OTHERS or not any(self.group in (None, each.group) for each in held):
            place = f" in {self.group}" if self.group else ""
            message = f"No contribution of {self.member}{place} was found."
            raise NotFound("no_contribution", message, field="member")
        return fund.reranked(self.member, self.rank, self.group)


class WhatIf(Input):
    """Without a `scenario`, the declared default is used. `member` is whose questions are answered."""

    scenario: Scenario | None = None
    ranks: Annotated[list[RankChange], AtMost(MAX_RANK_CHANGES)] = []
    member: Identifier | None = None

    def fund_from(self, fund: Fund) -> Fund:
        for change in self.ranks:
            fund = change.apply(fund)
        return fund


class Analysis(Waterfall):
    answers: Answers | None = None


def analyse(fund: Fund, declared: Scenario, what_if: WhatIf) -> Analysis:
    fund, scenario = what_if.fund_from(fund), what_if.scenario or declared
    waterfall = run_waterfall(fund, scenario)
    answers = answer(fund, scenario, what_if.member) if what_if.member else None
    return Analysis.model_construct(**dict(waterfall), answers=answers)
