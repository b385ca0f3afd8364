"""Checks an order against its order limits, exactly, and finds the overrides that let it past."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, InvalidOperation, localcontext
from math import ceil, floor
from typing import NamedTuple

from domain.base import MAX_MONEY, MAX_WHOLE
from domain.money import money
from domain.pretrade.actions import Price, Reason, Refused
from domain.pretrade.market import Reference
from domain.pretrade.order_limits import OrderLimit, maintainer, plain, side_index
from domain.pretrade.orders import Terms
from domain.tsl.edits import Product

# Wide enough for the product of any price, quantity and multiplier.
_EXACT = Context(prec=200)


class Override(NamedTuple):
    id: int
    member: str
    trader: str
    product: str
    side: str
    quantity: int
    granted_by: str
    expires_ms: int


Objection = tuple[OrderLimit, Refused]


@dataclass(slots=True)
class Proposal:
    """An add or a modify, with all that the order limits need to judge it."""

    terms: Terms
    quantity: int
    more: int
    """By how much it raises the working quantity."""
    price: Price | None
    product: Product
    reference: Reference | None
    clearer: str | None

    def objections(self, limits: Sequence[OrderLimit]) -> list[Objection]:
        """In the order of the checks. Raises if a price that is needed is missing or is no number."""
        collars = [each for each in limits if each.collar_percent is not None and self.price is not None]
        valued = [each for each in limits if each.max_value is not None]
        with localcontext(_EXACT):
            # The value comes first so that `no_price` does, whichever check lacks the price.
            value = self.value() if valued else Decimal(0)
            return [*self._outside(collars), *self._too_valuable(valued, value), *self._too_large(limits)]

    def overrides_for(
        self, objections: Sequence[Objection], held: Sequence[Override]
    ) -> dict[Override, Refused]:
        """The overrides that answer every objection. Raises the first objection that none answers."""
        terms, used = self.terms, dict[Override, Refused]()
        own = terms.member, terms.trader, terms.product, terms.side
        fitting = [each for each in held if each[1:5] == own and each.quantity >= self.quantity]
        fitting.sort(key=lambda each: (each.quantity, each.expires_ms))
        for limit, refused in objections:
            setters = limit.may_be_lifted_by(self.clearer)
            override = next((each for each in (*used, *fitting) if each.granted_by in setters), None)
            if override is None:
                raise refused
            used.setdefault(override, refused)
        return used

    def band(self, percent: Decimal) -> tuple[Decimal, Decimal]:
        """The lowest price for a sell and the highest for a buy."""
        reference = self._fresh().price
        width = abs(reference) * percent / 100
        return reference - width, reference + width

    def value(self) -> Decimal:
        if self.product.multiplier is None:
            raise self._refused("no_price", f"{self.terms.product} has no multiplier to value the order with")
        price = self._fresh().price if self.price is None else self._own_price()
        return self.quantity * abs(price) * Decimal(self.product.multiplier)

    def about_reference(self) -> str:
        reference = self._fresh()
        return f"the reference price of {plain(reference.price, ',')} is {_age(reference)} old"

    def _outside(self, limits: Sequence[OrderLimit]) -> Iterator[Objection]:
        for limit in limits:
            percent = limit.collar_percent or Decimal(0)
            (low, high), price, side = self.band(percent), self._own_price(), self.terms.side
            if price > high if side == "buy" else price < low:
                band = f"{plain(low, ',')} to {plain(high, ',')}"
                message = (
                    f"a {side} at {plain(price, ',')} is outside the {plain(percent)} % collar of "
                    f"{limit.scope.party}, {band}; {self.about_reference()}"
                )
                facts = {"collar_percent": plain(percent), "low": plain(low), "high": plain(high)}
                yield self._objection(limit, "price_collar", message, None, **facts)

    def _too_valuable(self, limits: Sequence[OrderLimit], value: Decimal) -> Iterator[Objection]:
        currency = self.product.currency or ""
        for limit in limits:
            if limit.max_value is not None and value > limit.max_value:
                at = f"; {self.about_reference()}" if self.price is None else ""
                most = money(limit.max_value, currency)
                message = f"{limit.scope}: a value of {money(value, currency)} is above {most}{at}"
                facts = {"value": plain(value), "max_value": plain(limit.max_value), "currency": currency}
                whole = floor(limit.max_value), min(ceil(value), MAX_WHOLE)
                yield self._objection(limit, "order_value", message, whole, **facts)

    def _too_large(self, limits: Sequence[OrderLimit]) -> Iterator[Objection]:
        side = side_index(self.terms)
        for limit in limits:
            most, exposure = limit.maxima[side], limit.exposures()[side] + self.more
            if most is not None and exposure > most:
                net, working = limit.counts[-1], limit.counts[side]
                message = (
                    f"{limit.scope}: {('long', 'short')[side]} {exposure:,} above {most:,}, "
                    f"from a net position of {net:,}, {working:,} working and {self.more:,} more"
                )
                facts, whole = {"net": str(net), "working": str(working)}, (most, min(exposure, MAX_WHOLE))
                yield self._objection(limit, "position_limit", message, whole, **facts)

    def _fresh(self) -> Reference:
        name, reference = f"{self.terms.product} {self.terms.contract}".strip(), self.reference
        if reference is None:
            raise self._refused("no_price", f"there is no reference price for {name}")
        if reference.stale:
            price = f"{plain(reference.price, ',')}, {_age(reference)} old"
            raise self._refused("no_price", f"the price of {name} ({price}) is stale: {reference.stale}")
        return reference

    def _own_price(self) -> Decimal:
        try:
            price = Decimal(str(self.price))
            if abs(price) < MAX_MONEY and price.adjusted() >= -40:
                return price
        except ArithmeticError:
            pass
        raise Refused("invalid", f"price must be a number of up to 18 digits, not {self.price!r}")

    def _objection(
        self,
        limit: OrderLimit,
        reason: Reason,
        message: str,
        whole: tuple[int, int] | None,
        **facts: str,
    ) -> Objection:
        refused = self._refused(reason, message)
        refused.limit, refused.actual = whole or (None, None)
        refused.facts |= {**facts, "maintainer": maintainer(limit.scope, self.clearer)}
        return limit, refused

    def _refused(self, reason: Reason, message: str) -> Refused:
        refused = Refused(reason, message)
        refused.facts = {"side": self.terms.side, "quantity": str(self.quantity)}
        if self.price is not None:
            refused.facts["price"] = str(self.price)
        if self.reference:
            age = str(self.reference.age_ms // 1000)
            refused.facts |= {"reference_price": plain(self.reference.price), "age_seconds": age}
        return refused


def _age(reference: Reference) -> str:
    return f"{reference.age_ms // 1000:,} s"


def same_price(one: Price | None, other: Price | None) -> bool:
    try:
        return one == other or Decimal(str(one)) == Decimal(str(other))
    except InvalidOperation:
        return False
