"""The queries and answers of the pre-trade routes."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Annotated, Generic, Literal

from pydantic import Field

from domain.base import Identifier, Input, Line, Model, T, Total, Whole
from domain.errors import Invalid
from domain.pretrade.limits import LimitType, Scope, share_used
from domain.pretrade.order_limits import plain

MAX_PAGE = 100_000


class Listing(Input):
    """Which rows are wanted. Every word of `text` must be in a row."""

    member: Identifier | None = None
    text: Line | None = None
    # A field of the row, with `-` before it for descending. Without it, the worst or newest come first.
    sort: Identifier | None = None
    offset: Annotated[Whole, Field(le=10**9)] = 0
    limit: Annotated[Whole, Field(ge=1, le=MAX_PAGE)] = 1_000

    @property
    def descending(self) -> bool:
        return (self.sort or "").startswith("-")

    def sort_by(self, choices: Mapping[str, T]) -> T | None:
        """What `sort` names among the choices."""
        name = (self.sort or "").removeprefix("-")
        if self.sort and name not in choices:
            raise Invalid("invalid_sort", f"sort must be one of {', '.join(choices)}.", field="sort")
        return choices.get(name)


class LimitListing(Listing):
    # They are left out unless asked for, because a client may know only interval and book limits.
    order_limits: bool = False


class Page(Model, Generic[T]):
    items: list[T]
    total: int


class Verdict(Model):
    """The answer to one action. `delay_ms` is the gap to keep before sending an add or a modify."""

    id: str | None
    accepted: bool
    reason: str | None = None
    delay_ms: int = 0
    message: str | None = None
    limit: int | None = None
    actual: int | None = None
    # The numbers behind a refusal by an order limit, such as `reference_price`, `low` and `high`.
    facts: dict[str, str] = {}


class Step(Model):
    check: str
    outcome: Literal["pass", "warn", "fail", "skip"]
    detail: str


class Walk(Verdict):
    """The answer that an action would get, and each check on the way to it."""

    steps: list[Step]


class Counter(Model):
    name: str
    count: int
    limit: int
    # Book limits only: a block ends at or below this count.
    resumes_at: int | None = None
    blocking: bool = False

    @property
    def used(self) -> float:
        # A position on the other side leaves room even under a maximum of 0.
        return share_used(self.count, self.limit) if self.count >= 0 else 0


_NO_COUNTER = Counter(name="", count=0, limit=1)


class LimitView(Model):
    limit_type: LimitType
    member: str
    product: str
    # Empty if an order limit covers every account.
    account: str
    subgroup: str | None
    trader: str | None
    maintainer: str
    version: int
    may_change: bool
    counters: list[Counter]
    blocked: bool
    # What would end the block.
    lifted_by: str | None = None
    # Interval limits only.
    seconds: int | None = None
    violations: int | None = None
    violation_threshold: int | None = None
    window_ends_at: datetime | None = None
    # Order limits only.
    collar_percent: Total | None = None
    max_value: Total | None = None

    @property
    def scope(self) -> Scope:
        return Scope(self.member, self.product, self.account, self.subgroup or "", self.trader or "")

    @property
    def values(self) -> Mapping[str, str | int | None]:
        """The limit as the fields of the command that sets it."""
        if self.limit_type == "book":
            return {counter.name: counter.limit for counter in self.counters}
        maxima = {f"max_{counter.name}": counter.limit for counter in self.counters}
        if self.limit_type == "order":
            amounts = {"collar_percent": self.collar_percent, "max_value": self.max_value}
            return {**{name: plain(each) for name, each in amounts.items() if each is not None}, **maxima}
        return {"seconds": self.seconds, "violation_threshold": self.violation_threshold, **maxima}

    @property
    def row(self) -> dict[str, str | int | None]:
        """The limit as a row of the limits file."""
        return {**{name: value or None for name, value in self.scope._asdict().items()}, **self.values}

    @property
    def worst(self) -> Counter:
        if self.blocked and self.violations:
            return Counter(name="violations", count=self.violations, limit=self.violations, blocking=True)
        return max(self.counters, key=lambda counter: (counter.blocking, counter.used), default=_NO_COUNTER)


class OrderView(Model):
    id: str
    member: str
    trader: str | None
    product: str
    contract: str | None
    account: str | None
    side: str
    put_call: str | None
    quantity: int
    kind: str
    good_for_day: bool
    persistent: bool
    counterparty: str | None
    entered_at: datetime
    filled: int = 0
    price: str | None = None
    gateway: str | None = None
    observed: bool = False


class RefusalView(Model):
    number: int
    at: datetime
    member: str | None
    trader: str | None
    product: str | None
    action: str | None
    id: str | None
    reason: str
    message: str
    limit: int | None
    actual: int | None
    facts: dict[str, str] = {}


class TraderStop(Model):
    by: str
    user: str
    at: datetime
    reason: str


class TraderView(Model):
    member: str
    trader: str
    subgroup: str | None
    status: Literal["ACTIVE", "STOPPED", "HALT", "DISABLED"]
    stops: list[TraderStop]
    version: int
    orders: int
    lots: int
    # Among the refusals that are kept, those of the last minute.
    refusals: int


class ContractView(Model):
    product: str
    contract: str | None
    version: int
    deactivated_at: datetime
    # The first business day on which it trades again, once it has been reactivated.
    trades_from: date | None
