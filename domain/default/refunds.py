"""Money that comes back after a default refunds the survivors, pro rata and up to what was taken."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal

from domain.base import HOUSE, Identifier, Input, Model, Total
from domain.default.fund import Amount, Scenario
from domain.default.layers import ASSESSMENT_LAYERS, CONTRIBUTION_LAYERS, DEFAULTER_LAYERS
from domain.default.series import Series, paid_from
from domain.default.shares import Cents, apportion, as_amounts, from_cents, to_cents
from domain.default.waterfall import Waterfall

Source = Literal["payment", "hedge_profit"]


class Recovery(Input):
    """What the defaulter paid later, or a profit on hedges that the survivors financed."""

    defaulter: Identifier
    amount: Amount
    source: Source = "payment"


class Refunds(Model):
    """The refunds plus `surplus`, which stays with the house, equal `recovered`."""

    recovered: Total
    by_member: dict[str, Total]
    surplus: Total


def refund(series: Series, recoveries: Sequence[Recovery], only: str | None = None) -> Refunds:
    """Each recovery is shared out over what is still to be refunded, so no refund is ever taken back."""
    refunded: Counter[str] = Counter()
    recovered = 0
    for each_round, result in zip(series.rounds, series.results, strict=True):
        owed = paid_from(result, [*CONTRIBUTION_LAYERS, *ASSESSMENT_LAYERS])
        del owed[HOUSE]
        caused = apportion(owed.total(), _passed_on(each_round.scenario, result))
        for recovery in (each for each in recoveries if each.defaulter in caused):
            cents = min(to_cents(recovery.amount), caused[recovery.defaulter])
            shares = apportion(cents, owed)
            caused[recovery.defaulter] -= cents
            owed.subtract(shares)
            if only in (None, recovery.defaulter):
                recovered += to_cents(recovery.amount)
                refunded.update(shares)
    return Refunds(
        recovered=from_cents(recovered),
        by_member=as_amounts({member: cents for member, cents in sorted(refunded.items()) if cents}),
        surplus=from_cents(recovered - refunded.total()),
    )


def _passed_on(scenario: Scenario, result: Waterfall) -> Cents:
    """Each defaulter's loss beyond what it covered itself."""
    own = paid_from(result, DEFAULTER_LAYERS)
    passed_on: Cents = Counter()
    for each in scenario.defaults:
        passed_on[each.defaulter or ""] += to_cents(each.loss) - own[each.defaulter or ""]
    return passed_on
