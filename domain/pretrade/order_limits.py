"""Order limits: a price collar, a maximum order value, and maxima on the position."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import ClassVar

from domain.base import HOUSE
from domain.money import money
from domain.pretrade.limits import BookLimit, IntervalLimit, LimitType, Scope, fullest
from domain.pretrade.orders import Terms

BUYS, SELLS, NET = range(3)


def side_index(terms: Terms) -> int:
    return BUYS if terms.side == "buy" else SELLS


def maintainer(scope: Scope, clearer: str | None) -> str:
    """A member maintains its subgroups' and traders' limits. Its CM or the house limits the whole member."""
    return scope.member if scope.part else clearer or HOUSE


@dataclass(slots=True, eq=False)
class OrderLimit:
    """It refuses single orders and never blocks."""

    limit_type: ClassVar[LimitType] = "order"
    blocked: ClassVar[bool] = False

    scope: Scope
    collar_percent: Decimal | None = None
    max_value: Decimal | None = None
    maxima: tuple[int | None, int | None] = (None, None)
    """Long and short."""
    set_by: str = ""
    """The organisation whose user set it, which may be the house on the maintainer's behalf."""
    counts: list[int] = field(default_factory=lambda: [0, 0, 0])
    """Working buys, working sells and the net position. They are kept only if there is a maximum."""

    @property
    def limits_position(self) -> bool:
        return self.maxima != (None, None)

    @property
    def needs_price(self) -> bool:
        return self.collar_percent is not None or self.max_value is not None

    @property
    def values(self) -> dict[str, str | int | None]:
        """The definition as JSON values, under the names of its command."""
        amounts = {"collar_percent": self.collar_percent, "max_value": self.max_value}
        texts = {name: None if each is None else plain(each) for name, each in amounts.items()}
        return {**texts, "max_long": self.maxima[BUYS], "max_short": self.maxima[SELLS]}

    def __str__(self) -> str:
        parts = [] if self.collar_percent is None else [f"collar {plain(self.collar_percent)} %"]
        most = zip(("value", "long", "short"), (self.max_value, *self.maxima), strict=True)
        return ", ".join(parts + [f"{name} {money(each)}" for name, each in most if each is not None])

    def may_be_lifted_by(self, clearer: str | None) -> tuple[str, str]:
        """The organisations whose overrides let an order past it."""
        return self.set_by, maintainer(self.scope, clearer)

    def stored_counts(self) -> tuple[int, ...]:
        return tuple(self.counts)

    def exposures(self) -> tuple[int, int]:
        """The long and the short position if all working buys, or all sells, were filled."""
        buys, sells, net = self.counts
        return net + buys, sells - net

    def used(self, now_ms: int) -> float:
        return fullest(self.exposures(), self.maxima)

    def recount(self, working: Mapping[Terms, int], net: int) -> None:
        self.counts = [0, 0, net]
        for terms, lots in working.items():
            self.counts[side_index(terms)] += lots


def plain(number: Decimal, grouping: str = "") -> str:
    """Without an exponent or trailing zeros."""
    text = f"{number:{grouping}f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text


Limit = IntervalLimit | BookLimit | OrderLimit
