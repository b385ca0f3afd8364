"""The stored fund, as one caller may see it."""

from domain.base import Model, Total
from domain.default.fund import Fund, Scenario

ESTIMATE = "These are estimates: some totals are pooled or left out to keep a rival's contribution hidden."


class Bill(Model):
    """What a member really pays in the declared default."""

    total: Total
    by_step: dict[int, Total]


class FundView(Model):
    """A clearing member gets its own contributions, with all others' summed up as the member `OTHERS`."""

    version: int
    fund: Fund
    declared: bool
    scenario: Scenario
    # False where ranks were pooled, or a group's total left out, to keep a rival's contribution hidden.
    exact: bool = True
    bill: Bill | None = None
