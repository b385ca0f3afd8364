"""The fund as the server shows it, and the what-if that the operator is trying on it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from domain.default.fund import OTHERS, Fund, Scenario, check_defaults
from domain.default.questions import Answers, answer
from domain.default.refunds import Recovery, refund
from domain.default.series import Series, Timing
from domain.default.shares import added
from domain.default.views import FundView
from domain.default.waterfall import Waterfall
from domain.default.whatif import RankChange, WhatIf
from domain.errors import Refusal


@dataclass
class Calculation:
    """The waterfall of a series of defaults. It is computed in the console, so redrawing needs no request."""

    series: Series
    recoveries: Sequence[Recovery] = ()
    _answers: dict[str, Answers] = field(default_factory=dict)

    @property
    def fund(self) -> Fund:
        return self.series.fund

    @property
    def waterfall(self) -> Waterfall:
        return self.series.total

    @cached_property
    def losses(self) -> dict[str, Decimal]:
        return added(each.scenario.all_losses for each in self.series.rounds)

    @cached_property
    def refunded(self) -> dict[str, Decimal]:
        return refund(self.series, self.recoveries).by_member

    def answers(self, member: str) -> Answers | None:
        """A surviving member's answers, or None for anyone else."""
        if member not in self._answers:
            if member in (OTHERS, *self.series.defaulters) or member not in self.fund.members():
                return None
            self._answers[member] = answer(self.series, member)
        return self._answers[member]


class Simulation:
    def __init__(self) -> None:
        self.stored = FundView(version=0, fund=Fund(), declared=False, scenario=Scenario())
        self.reset()

    @property
    def is_what_if(self) -> bool:
        return self.what_if != WhatIf()

    @property
    def scenario(self) -> Scenario:
        """What the operator edits: the one being tried, or else the last declared round."""
        return self.what_if.scenario or self.stored.scenario

    def take(self, stored: FundView) -> None:
        """Use a newly fetched fund. The what-if is kept, unless it names something that is gone."""
        if stored != self.stored:
            self.stored = stored
            try:
                self.use(self.what_if)
            except Refusal:
                self.reset()

    def reset(self) -> None:
        self.use(WhatIf())

    def use(self, what_if: WhatIf) -> None:
        self.calculation = self.attempt(what_if)
        tried, stored = self.calculation.series, self.stored.series
        ranks = what_if.ranks if set(tried.fund.contributions) != set(stored.fund.contributions) else []
        is_declared = [each.scenario for each in tried.rounds] == [each.scenario for each in stored.rounds]
        self.what_if = WhatIf(ranks=ranks) if is_declared else what_if.model_copy(update={"ranks": ranks})

    def attempt(self, what_if: WhatIf) -> Calculation:
        series = what_if.apply(self.stored.series)
        check_defaults(series.fund, series.scenario.defaults, series.used.defaulters)
        return Calculation(series, self.stored.recoveries)

    def with_scenario(self, timing: Timing | None = None, **changes: object) -> WhatIf:
        timing = timing or self.what_if.timing
        alone: dict[str, object] = {} if timing == self.what_if.timing else {"simultaneous": []}
        scenario = Scenario.model_validate(dict(self.scenario) | alone | changes)
        return WhatIf(scenario=scenario, timing=timing, ranks=self.what_if.ranks)

    def with_rank(self, change: RankChange) -> WhatIf:
        kept = [
            each
            for each in self.what_if.ranks
            if each.member != change.member or change.group not in (None, each.group)
        ]
        return WhatIf(scenario=self.what_if.scenario, timing=self.what_if.timing, ranks=[*kept, change])
