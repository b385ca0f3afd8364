"""One side of a flexible trade, or a part of that side, and what can be done with it."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Self

from domain.base import Model, Total
from domain.calendar import is_business_day
from domain.errors import Conflict, Invalid
from domain.flex.products import FlexProduct
from domain.flex.series import Series, check_entry
from domain.money import rounded

State = Literal["pending", "confirmed", "deleted", "exercised", "assigned", "closed", "moved", "expired"]

OPEN: tuple[State, ...] = ("pending", "confirmed")
MAX_PARTS = 20


class Part(Model):
    id: str
    trade: str
    trade_day: date
    series: Series
    code: str
    expiry: date
    size: Total
    quantity: int
    """What is left after splits and exercises."""
    fee: Total
    """For the whole entry. It stays with the first part."""
    counts_for_position_limits: bool
    state: State = "pending"
    cash: Total | None = None
    """From exercises so far. A seller's is negative."""

    @classmethod
    def entered(
        cls,
        product: FlexProduct,
        codes: Mapping[str, str],
        series: Series,
        quantity: int,
        day: date,
        **names: Any,
    ) -> Self:
        check_entry(product, series, quantity, day)
        return cls(
            trade_day=day,
            series=series,
            code=codes[product.digit(series.settlement, series.style)],
            expiry=series.expiry,
            size=product.size,
            quantity=quantity,
            fee=product.fee_for(quantity),
            counts_for_position_limits=product.is_equity and series.settlement == "physical",
            **names,
        )

    def changed(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def on(self, day: date) -> Self:
        return self.changed(state="expired") if self.state in OPEN and day > self.expiry else self

    def require(self, state: State, day: date) -> None:
        if day < self.trade_day:
            raise Conflict("state", f"{self.id} was not entered until {self.trade_day}")
        if (actual := self.on(day).state) != state:
            raise Conflict("state", f"{self.id} is {actual}, and this needs it to be {state}")

    def confirmed(self, day: date) -> Self:
        self.require("pending", day)
        if day > self.series.last_day:
            raise Conflict("state", f"the last trading day of {self.id} has passed")
        return self.changed(state="confirmed")

    def deleted(self, day: date) -> Self:
        self.require("pending", day)
        return self.changed(state="deleted")

    def split(self, quantity: int, new_id: str, parts: int, day: date) -> tuple[Self, Self]:
        """What stays, and the new part. `parts` is the number that this side of the trade has had so far."""
        self.require("confirmed", day)
        if parts >= MAX_PARTS:
            rule = f"a trade can be split into {MAX_PARTS} parts at most"
            raise Conflict("parts", rule, limit=MAX_PARTS, actual=parts + 1)
        if not 0 < quantity < self.quantity:
            rule = f"a split moves at least 1, and less than the {self.quantity:,} of {self.id}"
            raise Invalid("size", rule, field="quantity", limit=self.quantity - 1, actual=quantity)
        new = self.changed(id=new_id, quantity=quantity, fee=Decimal("0.00"), cash=None)
        return self.changed(quantity=self.quantity - quantity), new

    def exercised(
        self, quantity: int | None, price: Decimal | None, day: date
    ) -> tuple[Self, Decimal | None]:
        """What stays, and the cash. Without a `quantity`, all is exercised."""
        self.require("confirmed", min(day, self.expiry))
        series = self.series
        if series.style is None:
            raise Conflict("exercise", f"{self.id} is a future, and cannot be exercised")
        if series.style == "european" and day != series.last_day:
            raise Conflict("exercise", f"a European option is exercised on {series.last_day} only")
        if day > series.last_day or not is_business_day(day):
            raise Conflict("exercise", f"it can be exercised on business days up to {series.last_day}")
        quantity = self.quantity if quantity is None else quantity
        if not 0 < quantity <= self.quantity:
            rule = f"an exercise is of 1 to {self.quantity:,} contracts"
            raise Invalid("size", rule, field="quantity", limit=self.quantity, actual=quantity)
        cash = self.cash_for(quantity, price)
        return self.reduced(quantity, cash, "exercised"), cash

    def cash_for(self, quantity: int, price: Decimal | None) -> Decimal | None:
        """What an exercise pays at this price of the underlying. A physical one pays nothing."""
        strike = self.series.strike
        if self.series.settlement == "physical" or strike is None:
            return None
        if price is None:
            raise Invalid("exercise", "cash settlement needs the underlying's price", field="price")
        above = Fraction(price) - Fraction(strike)
        in_the_money = max(Fraction(), above if self.series.put_call == "call" else -above)
        return rounded(quantity * Fraction(self.size) * in_the_money)

    def reduced(self, quantity: int, cash: Decimal | None, ending: State) -> Self:
        left = self.quantity - quantity
        total = None if cash is None else (self.cash or 0) + cash
        return self.changed(quantity=left, cash=total, state=self.state if left else ending)
