"""Runs a what-if scenario on a fund, without storing anything."""

from collections.abc import Sequence
from typing import Annotated

from domain.base import Identifier, Input, Model, Total
from domain.default.fund import MAX_DEFAULTERS, OTHERS, Default, Fund, Rank, Scenario
from domain.default.questions import Answers, answer
from domain.default.refunds import Recovery, Refunds, refund
from domain.default.series import Series, Timing
from domain.default.stress import costliest_pair
from domain.default.waterfall import Waterfall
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
    """Without a `scenario`, the declared defaults are used. `member` is whose questions are answered."""

    scenario: Scenario | None = None
    timing: Timing = "instead"
    # Each member's stress losses. The costliest two default in place of the scenario's defaulters.
    candidates: Annotated[list[Default], AtMost(MAX_DEFAULTERS)] = []
    # They hold for the last round.
    ranks: Annotated[list[RankChange], AtMost(MAX_RANK_CHANGES)] = []
    member: Identifier | None = None

    def fund_from(self, fund: Fund) -> Fund:
        for change in self.ranks:
            fund = change.apply(fund)
        return fund

    def apply(self, declared: Series) -> Series:
        series, scenario = declared, self.scenario
        if self.candidates:
            place = declared.with_scenario(Scenario(), self.timing)
            scenario = (scenario or Scenario()).with_defaults(costliest_pair(place, self.candidates))
        if scenario:
            series = declared.with_scenario(scenario, self.timing)
        return series.with_fund(self.fund_from(series.fund))


class RoundResult(Model):
    defaulters: list[str]
    loss: Total
    by_payer: dict[str, Total]
    uncovered: Total


class Analysis(Waterfall):
    """The sum over all rounds."""

    rounds: list[RoundResult] = []
    refunds: Refunds | None = None
    answers: Answers | None = None


def analyse(series: Series, member: str | None = None, recoveries: Sequence[Recovery] = ()) -> Analysis:
    rounds = [
        RoundResult(
            defaulters=each.scenario.defaulters,
            loss=result.loss,
            by_payer=result.by_payer,
            uncovered=result.uncovered,
        )
        for each, result in zip(series.rounds, series.results, strict=True)
    ]
    return Analysis.model_construct(
        **dict(series.total),
        rounds=rounds,
        refunds=refund(series, recoveries) if recoveries else None,
        answers=answer(series, member) if member else None,
    )
