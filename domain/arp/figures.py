"""Margin figures, and the four risk values that follow from them."""

from collections.abc import Mapping
from decimal import Context, Decimal
from enum import StrEnum
from typing import Annotated, Literal, get_args

from domain.base import MAX_BATCH, Input, MemberId, Model, Money
from domain.lists import AtMost

# Wide enough that adding figures never rounds.
_EXACT = Context(prec=120)
_ZERO = Decimal(0)
# A figure that its source could not work out. Any sum that it goes into is unknown too.
UNKNOWN = Decimal("NaN")


class RiskType(StrEnum):
    TMR = "TMR"
    CULI = "CULI"
    CASH = "CASH"
    NDM = "NDM"


COMPONENTS: Mapping[RiskType, tuple[str, ...]] = {
    RiskType.TMR: ("total_margin",),
    RiskType.CULI: ("premium_margin", "liquidating_margin", "variation_margin", "option_premium"),
    RiskType.CASH: ("variation_margin", "option_premium"),
    RiskType.NDM: ("initial_margin", "spread_margin"),
}

FigureName = Literal[
    "total_margin",
    "premium_margin",
    "liquidating_margin",
    "variation_margin",
    "option_premium",
    "initial_margin",
    "spread_margin",
]
FIGURE_NAMES: tuple[str, ...] = get_args(FigureName)


class Figures(Input):
    """In the member's clearing currency; positive is owed. One left out keeps its last value, at first 0."""

    member: MemberId
    total_margin: Money | None = None
    premium_margin: Money | None = None
    liquidating_margin: Money | None = None
    variation_margin: Money | None = None
    option_premium: Money | None = None
    initial_margin: Money | None = None
    spread_margin: Money | None = None

    def given(self) -> dict[str, Decimal]:
        return {name: value for name, value in vars(self).items() if type(value) is Decimal}


class FigureBatch(Input):
    items: Annotated[list[Figures], AtMost(MAX_BATCH)]


class FiguresTaken(Model):
    accepted: int
    breaches: int


def risk_values(figures: Mapping[str, Decimal]) -> dict[RiskType, Decimal]:
    """The risk values of these figures. Unknown values are left out."""
    values, add = {}, _EXACT.add
    for risk_type, names in COMPONENTS.items():
        total = _ZERO
        for name in names:
            total = add(total, figures.get(name, _ZERO))
        if not total.is_nan():
            values[risk_type] = total
    return values
