"""Several defaults, one round after another. Each round finds only what the earlier ones have left."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

from domain.base import HOUSE, Model
from domain.default.fund import Fund, Scenario
from domain.default.layers import ASSESSMENT_LAYERS, CONTRIBUTION_LAYERS, Layer
from domain.default.resources import NOTHING_USED, Used
from domain.default.shares import added, to_cents
from domain.default.summing import summed
from domain.default.waterfall import Waterfall, run_waterfall

# Where a default stands to the last declared round: after it, in it, or in its place.
Timing = Literal["later", "together", "instead"]


class Round(Model):
    scenario: Scenario
    # The fund that the round drew on, if the fund has changed since a later round was declared.
    fund: Fund | None = None


@dataclass(frozen=True)
class Series:
    """`scenario` is the last round."""

    fund: Fund
    scenario: Scenario
    earlier: Sequence[Round] = ()

    @classmethod
    def of(cls, fund: Fund, scenarios: Sequence[Scenario]) -> Self:
        return cls(fund, scenarios[-1], [Round(scenario=each) for each in scenarios[:-1]])

    @property
    def rounds(self) -> list[Round]:
        return [*self.earlier, Round(scenario=self.scenario)]

    @property
    def defaulters(self) -> list[str]:
        return [name for each in self.rounds for name in each.scenario.defaulters]

    @property
    def used(self) -> Used:
        """By the rounds before the last."""
        return self._before_last[1]

    @cached_property
    def results(self) -> list[Waterfall]:
        return [*self._before_last[0], run_waterfall(self.fund, self.scenario, self.used)]

    @cached_property
    def total(self) -> Waterfall:
        return summed(self.results) if self.earlier else self.results[0]

    def with_fund(self, fund: Fund) -> Self:
        """Only the last round draws on the new fund."""
        if fund == self.fund:
            return self
        kept = [Round(scenario=each.scenario, fund=each.fund or self.fund) for each in self.earlier]
        return replace(self, fund=fund, earlier=kept)

    def with_scenario(self, scenario: Scenario, timing: Timing) -> Self:
        """A member defaults once. Unless `timing` is `instead`, naming it again revises its losses."""
        if timing == "instead" or self.scenario == Scenario():
            return replace(self, scenario=scenario)
        rounds = self.rounds
        known = [index for index, each in enumerate(rounds) if scenario.defaulter in each.scenario.defaulters]
        if timing == "later" and not known:
            return replace(self, scenario=scenario, earlier=rounds)
        index = known[0] if known else -1
        rounds[index] = Round(scenario=_joined(rounds[index].scenario, scenario), fund=rounds[index].fund)
        return replace(self, scenario=rounds[-1].scenario, earlier=rounds[:-1])

    @cached_property
    def _before_last(self) -> tuple[list[Waterfall], Used]:
        results, used = [], NOTHING_USED
        for each in self.earlier:
            results.append(run_waterfall(each.fund or self.fund, each.scenario, used))
            used = _used_after(used, each.scenario, results[-1])
        return results, used


def paid_from(result: Waterfall, layers: Sequence[Layer]) -> Counter[str]:
    """Cents by payer."""
    paid = added(step.by_payer for step in result.steps if step.layer in layers)
    return Counter({payer: to_cents(amount) for payer, amount in paid.items()})


def _used_after(used: Used, scenario: Scenario, result: Waterfall) -> Used:
    return Used(
        used.defaulters | set(scenario.defaulters),
        used.contributions + paid_from(result, CONTRIBUTION_LAYERS),
        used.assessments + paid_from(result, ASSESSMENT_LAYERS),
        used.dedicated + paid_from(result, [Layer.DEDICATED])[HOUSE],
        used.ssitg + paid_from(result, [Layer.SSITG])[HOUSE] + to_cents(result.non_default_covered),
    )


def _joined(old: Scenario, new: Scenario) -> Scenario:
    """The defaults of both. What concerns the whole round stays as it was, unless `new` states it."""
    if old.defaulters and set(old.defaulters) <= set(new.defaulters):
        return new
    kept = [each for each in old.defaults if each.defaulter not in new.defaulters]
    defaults = [each for each in [*kept, *new.defaults] if each.defaulter or each.losses]
    stated = {name: getattr(new, name) for name in ("non_default_loss", "ssitg_before", "recovery_indicator")}
    return old.model_copy(update={name: each for name, each in stated.items() if each}).with_defaults(
        defaults
    )
