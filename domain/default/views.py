"""The stored fund, as one caller may see it."""

from decimal import Decimal

from domain.base import Model, Total
from domain.default.fund import Fund, Scenario
from domain.default.refunds import Recovery
from domain.default.series import Round, Series

ESTIMATE = "These are estimates: some totals are pooled or left out to keep a rival's contribution hidden."


class Bill(Model):
    """What a member really pays in the declared defaults, and what has come back to it."""

    total: Total
    by_step: dict[int, Total]
    refunded: Total = Decimal(0)


class FundView(Model):
    """A clearing member gets its own contributions, with all others' summed up as the member `OTHERS`."""

    version: int
    fund: Fund
    declared: bool
    # The last round, and those before it.
    scenario: Scenario
    earlier: list[Round] = []
    # Only the house sees them.
    recoveries: list[Recovery] = []
    # False where ranks were pooled, or a group's total left out, to keep a rival's contribution hidden.
    exact: bool = True
    bill: Bill | None = None
    # The house's daily penalty on large amounts.
    penalty_percent: Total | None = None

    @property
    def series(self) -> Series:
        return Series(self.fund, self.scenario, self.earlier)
