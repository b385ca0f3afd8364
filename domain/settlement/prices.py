"""A contract's settlement price: the house's own, the feed's last by the reference time, or interpolated."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from domain.base import Identifier, Input, Model, Total
from domain.calendar import frankfurt_time, wall_clock
from domain.money import rounded

FLEXIBLE = "flexible"
# Frankfurt's hour and minute, by class.
REFERENCE_TIMES = {
    "rdx": (16, 30),
    "ta25": (16, 35),
    "conf": (17, 0),
    "fx_rolling_spot": (17, 0),
    "cece": (17, 10),
    "fixed_income": (17, 15),
    "money_market": (17, 15),
    "swap": (17, 15),
    "smi": (17, 20),
    "index": (17, 30),
    "commodity": (17, 30),
    "fx": (17, 30),
    "american_shares": (17, 45),
    "variance": (17, 50),
    "flic": (18, 0),
    "constant_maturity": (18, 0),
}
FX_ON_EXPIRY = (15, 0)
CLASSES = (*REFERENCE_TIMES, FLEXIBLE)
INTERPOLATED_PLACES = 4

# Product and contract.
Key = tuple[str, str]


def _a_class(name: str) -> str:
    if name not in CLASSES:
        raise ValueError(f"must be one of {', '.join(CLASSES)}")
    return name


class Contract(Input, populate_by_name=True, serialize_by_alias=True):
    contract: Identifier
    product: Identifier
    price_class: Annotated[str, AfterValidator(_a_class), Field(alias="class")]
    expiry: date | None = None

    @model_validator(mode="after")
    def _flexible_has_an_expiry(self) -> Self:
        if self.price_class == FLEXIBLE and self.expiry is None:
            raise ValueError("a flexible contract needs an expiry")
        return self

    @property
    def key(self) -> Key:
        return self.product, self.contract

    def reference_time(self, day: date) -> datetime | None:
        """A flexible contract has none."""
        if self.price_class == FLEXIBLE:
            return None
        expires = self.price_class == "fx" and self.expiry == day
        return frankfurt_time(day, *(FX_ON_EXPIRY if expires else REFERENCE_TIMES[self.price_class]))


class Tick(NamedTuple):
    at: datetime
    price: Decimal
    # Why it was stale at the reference time, if it was.
    stale: str = ""


class SettlementPrice(Model):
    contract: str
    product: str
    price: Total | None
    source: Literal["feed", "house", "interpolated", "none"]
    reference_time: datetime | None
    # How the price came about, or why there is none.
    note: str


def last_tick(contract: Contract, day: date, ticks: Iterable[Tick]) -> Tick | None:
    """Of two at the same time, the later one in `ticks`."""
    start, end = frankfurt_time(day), contract.reference_time(day)
    in_time = [each for each in ticks if end and start <= each.at <= end]
    return max(reversed(in_time), key=lambda each: each.at, default=None)


def settle(
    contracts: Sequence[Contract],
    day: date,
    ticks: Mapping[Key, Tick | None],
    house: Mapping[Key, Decimal],
    now: datetime | None = None,
) -> list[SettlementPrice]:
    """`ticks` has each contract's last. With `now`, the feed gives no price before the reference time."""
    standard: dict[str, dict[date, list[SettlementPrice]]] = defaultdict(lambda: defaultdict(list))
    settled = {}
    for each in contracts:
        found = settled[each.key] = _directly(each, day, ticks.get(each.key), house.get(each.key), now)
        if each.price_class != FLEXIBLE and each.expiry and each.expiry >= day:
            standard[each.product][each.expiry].append(found)
    for each in contracts:
        if each.price_class == FLEXIBLE and each.expiry and each.key not in house:
            price, note = _interpolated(each.expiry, standard[each.product])
            source = "none" if price is None else "interpolated"
            settled[each.key] = settled[each.key].model_copy(
                update={"price": price, "source": source, "note": note}
            )
    return list(settled.values())


def _directly(
    contract: Contract, day: date, tick: Tick | None, own: Decimal | None, now: datetime | None
) -> SettlementPrice:
    due = contract.reference_time(day)
    price, source = None, "none"
    if own is not None:
        price, source, note = (
            own,
            "house",
            "Set by the house" + (f"; the feed had {tick.price:f}" if tick else ""),
        )
    elif now and due and now < due:
        note = "The reference time has not come yet"
    elif tick is None:
        note = "The feed had no price by the reference time"
    elif tick.stale:
        note = f"The feed's {tick.price:f} was stale: {tick.stale}"
    else:
        price, source, note = tick.price, "feed", f"Of {wall_clock(tick.at)}"
    found = {"price": price, "source": source, "reference_time": due, "note": note}
    return SettlementPrice.model_validate(
        found | {"contract": contract.contract, "product": contract.product}
    )


def _interpolated(
    expiry: date, standard: Mapping[date, Sequence[SettlementPrice]]
) -> tuple[Decimal | None, str]:
    after = min((each for each in standard if each >= expiry), default=None)
    if after is None:
        return None, "No standard contract expires as late"
    before = max((each for each in standard if each <= expiry), default=after)
    if len(standard[before]) > 1 or len(standard[after]) > 1:
        return None, "Several standard contracts share an expiry, as options do"
    [near], [far] = standard[before], standard[after]
    if near.price is None or far.price is None:
        return None, f"{(near if near.price is None else far).contract} has no price"
    if before == after:
        return near.price, f"As {near.contract}"
    part = Fraction((expiry - before).days, (after - before).days)
    price = Fraction(near.price) * (1 - part) + Fraction(far.price) * part
    return rounded(price, INTERPOLATED_PLACES), f"Between {near.contract} and {far.contract}"
