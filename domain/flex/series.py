"""The terms that two members choose, and the rules that those must meet."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from domain.base import Input, Money
from domain.calendar import add_business_days, is_business_day
from domain.errors import Invalid
from domain.flex.products import FlexProduct, Settlement, Style
from domain.tsl.edits import Name

PutCall = Literal["put", "call"]

MAX_STRIKE_FACTOR = Decimal("2.5")


class Series(Input):
    """Contracts of one series are interchangeable. A future has no `style`, `put_call` or `strike`."""

    product: Name
    last_day: Annotated[date, Field(lt=date(3000, 1, 1))]
    settlement: Settlement
    style: Style | None = None
    put_call: PutCall | None = None
    strike: Money | None = None

    @property
    def terms(self) -> str:
        """`American call 132.5, cash`"""
        option = f"{(self.style or '').title()} {self.put_call} {(self.strike or Decimal(0)).normalize():f}"
        return f"{option if self.style else 'future'}, {self.settlement}"

    @property
    def name(self) -> str:
        """It is the same for identical series, and for no others."""
        return f"{self.product} {self.last_day} {self.terms}"

    @property
    def expiry(self) -> date:
        is_delivered = self.style and self.settlement == "physical"
        return add_business_days(self.last_day, 1) if is_delivered else self.last_day


def check_shape(product: FlexProduct, series: Series) -> None:
    for field in "style", "put_call":
        if (getattr(series, field) is None) == (product.kind == "option"):
            rule = "an option, so it needs" if product.kind == "option" else "a future, so it takes no"
            raise Invalid("terms", f"{product.product} is {rule} {field}", field=field)


def check_entry(product: FlexProduct, series: Series, quantity: int, day: date) -> None:
    name = product.product
    _check_settlement(product, series)
    check_shape(product, series)
    if quantity < product.minimum:
        rule = f"{quantity:,} is below the minimum of {product.minimum:,} in {name}"
        raise Invalid("size", rule, field="quantity", limit=product.minimum, actual=quantity)
    if not (day < series.last_day <= product.last_expiry and is_business_day(series.last_day)):
        rule = f"the last trading day must be a business day after {day}, up to {product.last_expiry}"
        raise Invalid("last_day", rule, field="last_day")
    _check_strike(product, series)


def check_standard(product: FlexProduct, series: Series) -> None:
    """A standard series is listed for flexible trades to move into, so one must be able to match it."""
    _check_settlement(product, series)
    check_shape(product, series)
    _check_strike(product, series)


def _check_settlement(product: FlexProduct, series: Series) -> None:
    if series.settlement not in product.settlements:
        rule = f"{product.product} has no flexible contract with {series.settlement} settlement"
        raise Invalid("settlement", rule, field="settlement")


def _check_strike(product: FlexProduct, series: Series) -> None:
    if rule := _strike_rule(product, series.strike):
        raise Invalid("strike", rule, field="strike")


def _strike_rule(product: FlexProduct, strike: Decimal | None) -> str:
    """The rule that the strike breaks, if any."""
    if product.kind == "future" or product.highest_strike is None:
        return "" if strike is None else f"{product.product} is a future, so it takes no strike"
    if strike is None:
        return f"{product.product} is an option, so it needs a strike"
    highest = product.highest_strike * MAX_STRIKE_FACTOR
    if not 0 < strike <= highest:
        return f"the strike must be above 0 and at most {highest.normalize():,f}"
    if strike != round(strike, product.strike_decimals):
        return f"a strike in {product.product} has {product.strike_decimals} decimals at most"
    return ""
