"""Interval and book limits, each with its running counts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

from domain.money import counted
from domain.pretrade.orders import COUNTERS, EXPOSURE, Terms

LimitType = Literal["interval", "book", "order"]

CLOCK_SKEW_MS = 500
"""How far the clocks of two servers may differ before it counts as a step back."""

RESUME_PERCENT = 70
"""A book block lasts while its counter is above this share of the limit."""


class Scope(NamedTuple):
    """Whose orders a limit covers: a whole member's, one subgroup's or one trader's.

    Only an order limit can have an empty `account`, which stands for every account.
    """

    member: str
    product: str
    account: str
    subgroup: str = ""
    trader: str = ""

    @property
    def part(self) -> str:
        """Empty for the whole member."""
        if self.trader:
            return f"trader {self.trader}"
        return f"subgroup {self.subgroup}" if self.subgroup else ""

    @property
    def party(self) -> str:
        return f"{self.member} {self.part}".strip()

    def __str__(self) -> str:
        return f"{self.party} in {self.product}" + (f", account {self.account}" if self.account else "")


def scopes_over(member: str, trader: str, subgroup: str, product: str, account: str) -> list[tuple[str, ...]]:
    """The scopes that hold an order, widest first. Plain tuples are built faster and compare equal."""
    whole, own = (member, product, account, "", ""), (member, product, account, "", trader)
    return [whole, (member, product, account, subgroup, ""), own] if subgroup else [whole, own]


def order_scopes_over(
    member: str, trader: str, subgroup: str, product: str, account: str
) -> list[tuple[str, ...]]:
    return [
        *scopes_over(member, trader, subgroup, product, ""),
        *scopes_over(member, trader, subgroup, product, account),
    ]


class Excess(NamedTuple):
    counter: str
    limit: int
    actual: int

    def __str__(self) -> str:
        return f"{self.counter.replace('_', ' ')} {self.actual:,} above {self.limit:,}"


def share_used(count: int, maximum: int) -> float:
    """A maximum of 0 is always full."""
    return count / maximum if maximum else 1.0


def fullest(counts: Sequence[int], maxima: Sequence[int | None]) -> float:
    pairs = zip(counts, maxima, strict=True)
    return max([share_used(count, most) for count, most in pairs if most is not None], default=0)


@dataclass(slots=True, eq=False)
class IntervalLimit:
    limit_type: ClassVar[LimitType] = "interval"

    scope: Scope
    seconds: int
    threshold: int
    max_transactions: int | None = None
    max_lots: int | None = None
    window_ends_ms: int = 0
    transactions: int = 0
    lots: int = 0
    violations: int = 0

    @property
    def blocked(self) -> bool:
        return self.violations >= self.threshold

    @property
    def values(self) -> dict[str, int | None]:
        """The definition, under the names of its command."""
        maxima = {"max_transactions": self.max_transactions, "max_lots": self.max_lots}
        return {"seconds": self.seconds, "violation_threshold": self.threshold, **maxima}

    def __str__(self) -> str:
        maxima = {"transaction": self.max_transactions, "lot": self.max_lots}
        counts = " and ".join(counted(most, noun) for noun, most in maxima.items() if most is not None)
        return f"{counts} in {self.seconds:,} s, blocking at violation {self.threshold}"

    def stored_counts(self) -> tuple[int, ...]:
        return self.window_ends_ms, self.transactions, self.lots, self.violations

    def is_open(self, now_ms: int) -> bool:
        """A window that ends more than its length ahead is over: the clock has been set back."""
        return 0 < self.window_ends_ms - now_ms <= self.seconds * 1000 + CLOCK_SKEW_MS

    def counts(self, now_ms: int) -> tuple[int, int]:
        """Transactions and lots in the window that is open now."""
        return (self.transactions, self.lots) if self.is_open(now_ms) else (0, 0)

    def used(self, now_ms: int) -> float:
        """The highest share of a maximum that is used in the open window."""
        is_open = self.is_open(now_ms)
        return (
            fullest((self.transactions, self.lots), (self.max_transactions, self.max_lots)) if is_open else 0
        )

    def excess(self, quantity: int, now_ms: int) -> Excess | None:
        """The count that one more action would take above its maximum."""
        if self.is_open(now_ms):
            transactions, lots = self.transactions + 1, self.lots + quantity
        else:
            transactions, lots = 1, quantity
        if self.max_transactions is not None and transactions > self.max_transactions:
            return Excess("transactions", self.max_transactions, transactions)
        if self.max_lots is not None and lots > self.max_lots:
            return Excess("lots", self.max_lots, lots)
        return None

    def count(self, quantity: int, now_ms: int) -> None:
        if self.is_open(now_ms):
            self.transactions += 1
            self.lots += quantity
        else:
            self.window_ends_ms = now_ms + self.seconds * 1000
            self.transactions, self.lots = 1, quantity

    def violate(self) -> None:
        self.violations += 1
        self.window_ends_ms = self.transactions = self.lots = 0


def resume_level(maximum: int) -> int:
    """The highest count at which a block is over."""
    return maximum * RESUME_PERCENT // 100


def lowest_lifting_limit(count: int) -> int:
    return -(-count * 100 // RESUME_PERCENT)


@dataclass(slots=True, eq=False)
class BookLimit:
    """`maxima` and `counts` follow `COUNTERS`. `blocks` has one bit for each counter that blocks."""

    limit_type: ClassVar[LimitType] = "book"

    scope: Scope
    maxima: Sequence[int | None]
    counts: list[int] = field(default_factory=lambda: [0] * len(COUNTERS))
    blocks: int = 0
    quiet_until_ms: int = 0

    @property
    def blocked(self) -> bool:
        return self.blocks != 0

    @property
    def values(self) -> dict[str, int | None]:
        return dict(zip(COUNTERS, self.maxima, strict=True))

    def __str__(self) -> str:
        maxima = self.values.items()
        return ", ".join(f"{name.replace('_', ' ')} {most:,}" for name, most in maxima if most is not None)

    def used(self, now_ms: int) -> float:
        return fullest(self.counts, self.maxima)

    def stored_counts(self) -> tuple[int, ...]:
        return *self.counts, self.blocks, self.quiet_until_ms

    def blocking(self) -> list[Excess]:
        return [
            Excess(name, maximum, count)
            for index, (name, maximum, count) in enumerate(self._counters())
            if maximum is not None and self.blocks >> index & 1
        ]

    def excess(self, counters: Iterable[int], more: int) -> Excess | None:
        """The first counter that this much more quantity would take above its maximum."""
        maxima, counts = self.maxima, self.counts
        for index in counters:
            maximum = maxima[index]
            if maximum is not None and counts[index] + more > maximum:
                return Excess(COUNTERS[index], maximum, counts[index] + more)
        return None

    def count(self, counters: Iterable[int], more: int) -> None:
        counts = self.counts
        for index in counters:
            counts[index] += more

    def violate(self, counters: Iterable[int], more: int) -> None:
        """Block on each counter that would be exceeded, unless it is already low enough to resume."""
        for index in counters:
            if self.excess((index,), more):
                self.blocks |= 1 << index
        self.review()

    def review(self) -> None:
        """Update the blocks after counts have fallen or maxima have changed."""
        for index, (_, maximum, count) in enumerate(self._counters()):
            if maximum is None or count <= resume_level(maximum):
                self.blocks &= ~(1 << index)
            elif count > maximum:
                self.blocks |= 1 << index

    def recount(self, working: Mapping[Terms, int]) -> None:
        """Count again from the lots that are working in the scope."""
        self.counts = [0] * len(COUNTERS)
        for terms, lots in working.items():
            self.count(EXPOSURE[terms.side][terms.put_call], lots)
        self.review()

    def _counters(self) -> Iterable[tuple[str, int | None, int]]:
        return zip(COUNTERS, self.maxima, self.counts, strict=True)
