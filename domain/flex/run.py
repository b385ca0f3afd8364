"""Takes a file's actions in order, with no server. It follows the buyer's side of each trade."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from domain.base import Model, Total
from domain.errors import Conflict, Refusal
from domain.flex.parts import Part
from domain.flex.products import FlexProduct, codes_of
from domain.flex.series import Series

Verb = Literal["enter", "confirm", "delete", "split", "exercise"]


class Action(NamedTuple):
    day: date
    id: str
    action: Verb
    series: Series | None = None
    quantity: int | None = None
    new_id: str | None = None
    price: Decimal | None = None


class Result(Model):
    id: str
    action: Verb
    accepted: bool
    reason: str | None = None
    code: str | None = None
    expiry: date | None = None
    fee: Total | None = None
    cash: Total | None = None
    message: str | None = None


class Run:
    def __init__(self, products: Sequence[FlexProduct]) -> None:
        self._products, self._codes = {each.product: each for each in products}, codes_of(products)
        self.parts: dict[str, Part] = {}
        self._part_counts: Counter[str] = Counter()

    def take(self, action: Action) -> Result:
        """A refused action changes nothing."""
        try:
            facts: dict[str, Any] = {"accepted": True} | self._apply(action)
        except Refusal as refusal:
            facts = {"accepted": False, "reason": refusal.code, "message": refusal.message}
        return Result(id=action.id, action=action.action, **facts)

    def _apply(self, action: Action) -> dict[str, Any]:
        day, id, verb, series, quantity, new_id, price = action
        if series:
            name = series.product
            part = Part.entered(
                self._products[name], self._codes[name], series, quantity or 0, day, id=id, trade=id
            )
            self._add(part)
            return {"code": part.code, "expiry": part.expiry, "fee": part.fee}
        if id not in self.parts:
            raise Conflict("state", f"{id} has not been entered")
        part = self.parts[id]
        if verb == "exercise":
            self.parts[id], cash = part.exercised(quantity, price, day)
            return {"cash": cash}
        if verb == "split":
            rest, new = part.split(quantity or 0, new_id or "", self._part_counts[part.trade], day)
            self._add(new)
            self.parts[id] = rest
        else:
            self.parts[id] = part.confirmed(day) if verb == "confirm" else part.deleted(day)
        return {}

    def _add(self, part: Part) -> None:
        if part.id in self.parts:
            raise Conflict("state", f"the ID {part.id} is in use")
        self.parts[part.id] = part
        self._part_counts[part.trade] += 1
