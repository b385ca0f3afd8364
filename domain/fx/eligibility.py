"""The conditions for an MIP: the participant must have tried to close its position in the market."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise
from typing import Literal, Self

from pydantic import model_validator

from domain.base import Input, Model
from domain.calendar import (
    DAY,
    add_business_days,
    business_day,
    calendar_day,
    end_of_day,
    frankfurt_time,
)
from domain.days import Moment
from domain.fx.market import DayPrices, Price, Quantity, Side

VOLUME_DAYS = 30
EFFORT_DAYS = 3
ENOUGH_CONTRACTS = 1_000
ENOUGH_TIME = timedelta(hours=8)
THROUGH_SPOT = Decimal("0.10")
MOST_CLOSED_PERCENT = 5
SPOT_CLOSE_KNOWN = 17

# The part of each business day that lies in a period.
Windows = dict[date, tuple[datetime, datetime]]


class EffortKind(StrEnum):
    ORDER = "order"
    QUOTE_REQUEST = "quote_request"
    TRADE = "trade"


class Effort(Input):
    """An order that stood from `start` to `end`, or a quote request or closing trade at `start`."""

    kind: EffortKind
    start: Moment
    end: Moment | None = None
    side: Literal["buy", "sell"] | None = None
    quantity: Quantity
    price: Price | None = None

    @model_validator(mode="after")
    def _order_is_complete(self) -> Self:
        if self.kind is EffortKind.ORDER and None in (self.end, self.side, self.price):
            raise ValueError("an order needs an end, a side and a price")
        if self.end is not None and self.end < self.start:
            raise ValueError("the end must not be before the start")
        return self


class Condition(Model):
    name: Literal["volume", "orders", "quote_requests", "closed"]
    met: bool
    finding: str


@dataclass(frozen=True)
class Evidence:
    """The requester's whole position and its efforts, and the market that they are judged against."""

    contract: str
    position: int
    efforts: Sequence[Effort]
    prices: Mapping[date, DayPrices]

    @property
    def size(self) -> int:
        """The minimum quantity of an order or a quote request."""
        return min(abs(self.position), ENOUGH_CONTRACTS)

    def closing(self, kind: EffortKind) -> list[Effort]:
        side = "sell" if self.position > 0 else "buy"
        return [each for each in self.efforts if each.kind is kind and each.side in (side, None)]

    def closed_between(self, start: datetime, end: datetime) -> int:
        return sum(each.quantity for each in self.closing(EffortKind.TRADE) if start < each.start <= end)

    def quoted_days(self, until: datetime) -> set[date]:
        requests = (each for each in self.closing(EffortKind.QUOTE_REQUEST) if each.quantity >= self.size)
        return {calendar_day(each.start) for each in requests if each.start <= until}


def check_eligibility(evidence: Evidence, requested_at: datetime) -> list[Condition]:
    today = business_day(requested_at)
    days = [add_business_days(today, -back) for back in range(VOLUME_DAYS, 0, -1)]
    whole_days = _windows(frankfurt_time(days[-EFFORT_DAYS]), end_of_day(days[-1]))
    quoted = _quoted_in_a_row(evidence.quoted_days(requested_at), [*days, today])
    efforts_began = frankfurt_time(min(days[-EFFORT_DAYS], quoted[0] if quoted else today))
    outcome = "not requested on three consecutive business days"
    if quoted:
        outcome = f"requested from {quoted[0]} to {quoted[-1]}"
    return [
        _volume(evidence, days),
        _orders(evidence, whole_days, requested_at),
        _quote_requests(evidence, bool(quoted), outcome),
        _closed(evidence, efforts_began, requested_at),
    ]


def check_kept_up(evidence: Evidence, start: datetime, end: datetime, now: datetime) -> list[Condition]:
    """The efforts so far between the two announcements. Quote requests count on whole days only.

    The last day is judged as a whole from its start, since the second review falls within it.
    """
    windows = _windows(start, end if now >= end - DAY else now)
    whole_days = {day for day, (since, until) in windows.items() if until - since == DAY}
    unquoted = ", ".join(str(day) for day in sorted(whole_days - evidence.quoted_days(now)))
    outcome = f"not requested on {unquoted}" if unquoted else "requested on each day"
    return [_orders(evidence, windows, now), _quote_requests(evidence, not unquoted, outcome)]


def _windows(start: datetime, end: datetime) -> Windows:
    windows = {}
    day = business_day(start)
    while frankfurt_time(day) < end:
        windows[day] = (max(start, frankfurt_time(day)), min(end, end_of_day(day)))
        day = add_business_days(day, 1)
    return windows


def _quote_requests(evidence: Evidence, met: bool, outcome: str) -> Condition:
    finding = f"Quotes for {evidence.size:,} contracts were {outcome}."
    return Condition(name="quote_requests", met=met, finding=finding)


def _volume(evidence: Evidence, days: Sequence[date]) -> Condition:
    volumes = {day: prices.volume for day, prices in evidence.prices.items() if prices.volume is not None}
    if unknown := [day for day in days if day not in volumes]:
        finding = f"The volume of {len(unknown)} of the last {len(days)} business days is unknown"
        return Condition(name="volume", met=False, finding=f"{finding}, first {unknown[0]}.")
    limit = 100 if evidence.contract == "EUR/USD" else 50
    average = Decimal(sum(volumes[day] for day in days)) / len(days)
    verdict = "below" if average < limit else "not below"
    finding = f"Average daily volume is {average:,.2f} contracts, {verdict} {limit}."
    return Condition(name="volume", met=average < limit, finding=finding)


def _orders(evidence: Evidence, windows: Windows, now: datetime) -> Condition:
    short = defaultdict(list)
    for day, (since, until) in windows.items():
        spans = _standing(evidence, day, since, min(until, now))
        stood = sum((span for span, quantity in spans if quantity >= evidence.size), timedelta())
        # A part of a day needs its part of the eight hours. Clocks never change on a business day.
        needed = ENOUGH_TIME * ((until - since) / DAY)
        if stood < needed:
            unknown = [each for each in (add_business_days(day, -1), day) if not _spot(evidence, each)]
            note = f" (no spot close for {unknown[0]})" if unknown else ""
            short[f"{_hours(stood)} of {_hours(needed)} hours"].append(f"{day}{note}")
    orders = f"Closing orders for {evidence.size:,} contracts, 10 % through the spot close, stood"
    shortfalls = "; ".join(f"{hours} on {', '.join(days)}" for hours, days in short.items())
    outcome = f"only {shortfalls}" if short else "long enough on each day"
    return Condition(name="orders", met=not short, finding=f"{orders} {outcome}.")


def _hours(span: timedelta) -> str:
    hours, minutes = divmod(int(span.total_seconds()) // 60, 60)
    return f"{hours}:{minutes:02}"


def _parts(
    evidence: Evidence, day: date, since: datetime, until: datetime
) -> Iterator[tuple[datetime, datetime, Decimal]]:
    """Splits the day where its spot close becomes known. Each part comes with the close that applies."""
    known_at = frankfurt_time(day, SPOT_CLOSE_KNOWN)
    previous = _spot(evidence, add_business_days(day, -1))
    if previous:
        yield since, min(until, known_at), previous
    if own := _spot(evidence, day) or previous:
        yield max(since, known_at), until, own


def _standing(
    evidence: Evidence, day: date, since: datetime, until: datetime
) -> Iterator[tuple[timedelta, int]]:
    """For how long, and for how many contracts together, orders with a good enough price stood."""
    sign = Side.of(evidence.position).sign
    for first, last, spot in _parts(evidence, day, since, until):
        worst_price = spot * (1 - sign * THROUGH_SPOT)
        changes = []
        for order in evidence.closing(EffortKind.ORDER):
            start, end = max(order.start, first), min(order.end or order.start, last)
            if start < end and order.price and sign * order.price <= sign * worst_price:
                changes += [(start, order.quantity), (end, -order.quantity)]
        standing = 0
        for (moment, change), (following, _) in pairwise(sorted(changes)):
            standing += change
            yield following - moment, standing


def _quoted_in_a_row(quoted: set[date], days: Sequence[date]) -> Sequence[date]:
    runs = (days[first : first + EFFORT_DAYS] for first in range(len(days) - EFFORT_DAYS, -1, -1))
    return next((run for run in runs if quoted.issuperset(run)), [])


def _closed(evidence: Evidence, start: datetime, end: datetime) -> Condition:
    """The efforts were for the most that the closing orders stood for at one time."""
    days = _windows(start, end).items()
    quantity = max((size for day, part in days for _, size in _standing(evidence, day, *part)), default=0)
    closed = evidence.closed_between(start, end)
    met = closed * 100 <= quantity * MOST_CLOSED_PERCENT
    verdict = "no more" if met else "more"
    finding = f"The efforts closed {closed:,} of {quantity:,} contracts, {verdict} than 5 %."
    return Condition(name="closed", met=met, finding=finding)


def _spot(evidence: Evidence, day: date) -> Decimal | None:
    return evidence.prices[day].spot_close if day in evidence.prices else None
