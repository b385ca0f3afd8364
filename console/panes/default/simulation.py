"""The fund as the server shows it, and the what-if that the operator is trying on it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from domain.default.fund import OTHERS, Fund, Scenario, check_scenario
from domain.default.questions import Answers, answer
from domain.default.views import FundView
from domain.default.waterfall import Waterfall, run_waterfall
from domain.default.whatif import RankChange, WhatIf
from domain.errors import Refusal


@dataclass
class Calculation:
    """One run of the waterfall. It is computed in the console, so redrawing needs no request."""

    fund: Fund
    scenario: Scenario
    _answers: dict[str, Answers] = field(default_factory=dict)

    @cached_property
    def waterfall(self) -> Waterfall:
        return run_waterfall(self.fund, self.scenario)

    def answers(self, member: str) -> Answers | None:
        """A surviving member's answers, or None for anyone else."""
        if member not in self._answers:
            if member in (OTHERS, self.scenario.defaulter) or member not in self.fund.members():
                return None
            self._answers[member] = answer(self.fund, self.scenario, member)
        return self._answers[member]


class Simulation:
    def __init__(self) -> None:
        self.stored = FundView(version=0, fund=Fund(), declared=False, scenario=Scenario())
        self.reset()

    @property
    def is_what_if(self) -> bool:
        return self.what_if != WhatIf()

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
        ranks = what_if.ranks if _rows(self.calculation.fund) != _rows(self.stored.fund) else []
        scenario = None if self.calculation.scenario == self.stored.scenario else what_if.scenario
        self.what_if = WhatIf(scenario=scenario, ranks=ranks)

    def attempt(self, what_if: WhatIf) -> Calculation:
        calculation = Calculation(
            what_if.fund_from(self.stored.fund), what_if.scenario or self.stored.scenario
        )
        check_scenario(calculation.fund, calculation.scenario)
        return calculation

    def with_scenario(self, **changes: object) -> WhatIf:
        scenario = Scenario.model_validate(dict(self.calculation.scenario, **changes))
        return WhatIf(scenario=scenario, ranks=self.what_if.ranks)

    def with_rank(self, change: RankChange) -> WhatIf:
        kept: Sequence[RankChange] = [
            each
            for each in self.what_if.ranks
            if each.member != change.member or change.group not in (None, each.group)
        ]
        return WhatIf(scenario=self.what_if.scenario, ranks=[*kept, change])


def _rows(fund: Fund) -> set[object]:
    return set(fund.contributions)
