"""The standard products on which flexible contracts can be agreed, and those contracts' codes."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from domain.base import Input, Money, Whole
from domain.money import rounded
from domain.tsl.edits import Name, ProductKind

Underlying = Literal["share", "etf", "index", "bond"]
Settlement = Literal["cash", "physical"]
Style = Literal["european", "american"]

Positive = Annotated[Money, Field(gt=0)]
Amount = Annotated[Money, Field(ge=0)]

# Eurex's figures, by product or else by underlying and kind. A house's own take their place.
_MINIMA = {"FDAX": 250, "FESX": 1_000, "OESX": 1_000} | {
    "share future": 1,
    "share option": 250,
    "bond option": 50,
    "etf future": 1_000,
    "etf option": 1_000,
}
_FEES = {"OESX": ("0.30", 600), "FESX": ("0.45", None), "FDAX": ("0.75", None), "bond option": ("0.20", 800)}


class FlexProduct(Input):
    product: Name
    kind: ProductKind
    underlying: Underlying
    physical: bool = False
    """Whether a share future is one of those that can be settled physically."""
    size: Positive
    minimum: Annotated[Whole, Field(ge=1)]
    last_expiry: date
    highest_strike: Positive | None = None
    fee: Amount
    fee_cap: Amount | None = None

    @model_validator(mode="before")
    @classmethod
    def _with_usual_figures(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        values = {name: value for name, value in given.items() if value is not None}
        usual: dict[str, Any] = {}
        for key in f"{given.get('underlying')} {given.get('kind')}", str(given.get("product")):
            if key in _MINIMA:
                usual["minimum"] = _MINIMA[key]
            if key in _FEES and "fee" not in values:
                usual["fee"], usual["fee_cap"] = _FEES[key]
        return usual | values

    @model_validator(mode="after")
    def _an_option_has_strikes(self) -> Self:
        if self.kind == "option" and self.highest_strike is None:
            raise ValueError("an option needs a highest_strike")
        return self

    @property
    def is_equity(self) -> bool:
        return self.underlying in ("share", "etf")

    @property
    def settlements(self) -> tuple[Settlement, ...]:
        if self.underlying == "bond":
            return ("physical",) if self.kind == "option" else ()
        cash_only = self.underlying == "share" and self.kind == "future" and not self.physical
        return ("cash",) if cash_only or self.underlying == "index" else ("cash", "physical")

    @property
    def strike_decimals(self) -> int:
        return 4 if self.underlying != "bond" else 3 if self.product == "OGBS" else 2

    def digit(self, settlement: Settlement, style: Style | None) -> str:
        if self.kind == "future":
            return "4" if settlement == "cash" else "5"
        if self.is_equity and settlement == "cash":
            return "6" if style == "european" else "9"
        return "7" if style == "european" else "8"

    def digits(self) -> Iterator[str]:
        styles: tuple[Style | None, ...] = ("european", "american") if self.kind == "option" else (None,)
        return (self.digit(settlement, style) for settlement in self.settlements for style in styles)

    def fee_for(self, quantity: int) -> Decimal:
        fee = Fraction(self.fee) * quantity
        return rounded(fee if self.fee_cap is None else min(fee, Fraction(self.fee_cap)))


def codes_of(products: Sequence[FlexProduct]) -> dict[str, dict[str, str]]:
    """Each product's codes, by digit. A code that two products would have belongs to the earlier."""
    taken = {each.product for each in products}
    codes: dict[str, dict[str, str]] = {}
    for each in products:
        name, own = each.product, codes.setdefault(each.product, {})
        for digit in each.digits():
            is_appended = each.kind == "option" and each.is_equity
            code = name[:3] + digit if is_appended else name[:2] + digit + name[3:]
            own[digit] = name[:3] + digit + name[4:] if code in taken and code != name else code
        taken.update(own.values())
    return codes
