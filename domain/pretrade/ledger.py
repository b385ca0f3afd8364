"""Counts working orders against the limits that cover them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from domain.pretrade.actions import Refused
from domain.pretrade.limits import BookLimit, Excess, IntervalLimit, Limit, resume_level, scopes_over
from domain.pretrade.orders import EXPOSURE, IN_THE_BOOK, Order, Terms, WorkingOrders

QUIET_MS = 60_000
"""A book limit reports violations that cause no block at most this often. It still refuses each one."""

Covering = tuple[Sequence[IntervalLimit], Sequence[BookLimit], tuple[int, ...]]
"""The limits that cover an order, and the book counters that the order adds to."""


@dataclass(frozen=True, slots=True)
class Violation:
    limit: Limit
    excess: Excess
    order: Order
    number: int
    """How many an interval limit has had, this one included. A book limit keeps no count."""
    blocked: bool
    repeated: bool = False
    """A book limit was already violated in the last minute."""


@dataclass(frozen=True, slots=True)
class Lifted:
    limit: BookLimit


def interval_block(limit: IntervalLimit) -> Refused:
    return Refused(
        "interval_limit",
        f"{limit.scope} is blocked: violation {limit.violations} of {limit.threshold}",
        limit.threshold,
        limit.violations,
    )


def book_block(limit: BookLimit) -> Refused:
    counter, maximum, count = limit.blocking()[0]
    return Refused(
        "book_limit",
        f"{limit.scope} is blocked until {counter.replace('_', ' ')} "
        f"falls from {count:,} to {resume_level(maximum):,}",
        maximum,
        count,
    )


class Ledger:
    """Holds all orders and limits, or just those that the actions at hand can touch."""

    def __init__(
        self,
        orders: Iterable[Order] = (),
        intervals: Iterable[IntervalLimit] = (),
        books: Iterable[BookLimit] = (),
    ) -> None:
        self.orders = WorkingOrders(orders)
        self.intervals: dict[tuple[str, ...], IntervalLimit] = {limit.scope: limit for limit in intervals}
        self.books: dict[tuple[str, ...], BookLimit] = {limit.scope: limit for limit in books}
        self.notices: list[Violation | Lifted] = []
        self.known_terms: dict[Terms, Covering] = {}

    def add_limit(self, limit: Limit) -> None:
        """Call this before checking any order in the limit's scope, since `covering` is cached."""
        if isinstance(limit, IntervalLimit):
            self.intervals[limit.scope] = limit
        else:
            self.books[limit.scope] = limit

    def covering(self, terms: Terms) -> Covering:
        found = self.known_terms.get(terms)
        if found is None:
            intervals, books = [], []
            for scope in scopes_over(*terms.scope_fields) if terms.kind in IN_THE_BOOK else ():
                if interval := self.intervals.get(scope):
                    intervals.append(interval)
                if book := self.books.get(scope):
                    books.append(book)
            found = self.known_terms[terms] = (
                tuple(intervals),
                tuple(books),
                EXPOSURE[terms.side][terms.put_call],
            )
        return found

    def admit(self, order: Order, covering: Covering, quantity: int, now_ms: int) -> None:
        """Count an add or a modify that takes `order` to `quantity`, or refuse it and count nothing."""
        intervals, books, counters = covering
        more = quantity - order.quantity
        # Fast path: almost every action is within its limits, so count first and undo it otherwise.
        within_limits = True
        for interval in intervals:
            interval.transactions += 1
            interval.lots += quantity
            if (
                now_ms >= interval.window_ends_ms
                or (
                    interval.max_transactions is not None
                    and interval.transactions > interval.max_transactions
                )
                or (interval.max_lots is not None and interval.lots > interval.max_lots)
            ):
                within_limits = False
        for book in books:
            counts, maxima = book.counts, book.maxima
            for index in counters:
                counts[index] = count = counts[index] + more
                maximum = maxima[index]
                if book.blocks or (maximum is not None and count > maximum):
                    within_limits = False
        if not within_limits:
            for interval in intervals:
                interval.transactions -= 1
                interval.lots -= quantity
            for book in books:
                book.count(counters, -more)
            self._admit_checked(order, quantity, now_ms)
        order.quantity = quantity

    def reduce(self, order: Order, quantity: int) -> None:
        """Take a fill, a cancel or a deletion off an order, and lift the blocks that this ends."""
        _, books, counters = self.covering(order.terms)
        for book in books:
            book.count(counters, -quantity)
            if book.blocks:
                book.review()
                if not book.blocks:
                    self.notices.append(Lifted(book))
        order.quantity -= quantity
        if not order.quantity:
            self.orders.remove(order)

    def _admit_checked(self, order: Order, quantity: int, now_ms: int) -> None:
        """The full rule, for an action that opens a window, violates a limit or meets a block."""
        intervals, books, counters = self.covering(order.terms)
        more = quantity - order.quantity
        for interval in intervals:
            if interval.blocked:
                raise interval_block(interval)
        self._refuse_at_threshold(intervals, order, quantity, now_ms)
        if any(book.blocked or book.excess(counters, more) for book in books):
            raise self._refuse_by_book(order, more, now_ms)
        for interval in intervals:
            if excess := interval.excess(quantity, now_ms):
                self._violate(interval, excess, order)
            else:
                interval.count(quantity, now_ms)
        for book in books:
            book.count(counters, more)

    def _violate(self, limit: IntervalLimit, excess: Excess, order: Order) -> None:
        limit.violate()
        self.notices.append(Violation(limit, excess, order, limit.violations, limit.blocked))

    def _refuse_at_threshold(
        self, intervals: Sequence[IntervalLimit], order: Order, quantity: int, now_ms: int
    ) -> None:
        refusals = []
        for limit in intervals:
            if limit.violations + 1 == limit.threshold and (excess := limit.excess(quantity, now_ms)):
                self._violate(limit, excess, order)
                message = f"{limit.scope} is now blocked: {excess} in {limit.seconds:,} s"
                refusals.append(Refused("interval_limit", message, excess.limit, excess.actual))
        if refusals:
            raise refusals[0]

    def _refuse_by_book(self, order: Order, more: int, now_ms: int) -> Refused:
        _, books, counters = self.covering(order.terms)
        for limit in books:
            if limit.blocks:
                return book_block(limit)
        refusals = []
        for limit in books:
            if excess := limit.excess(counters, more):
                limit.violate(counters, more)
                if limit.blocked:
                    # Name the counter that blocks, which need not be the first one exceeded.
                    counter, maximum, count = limit.blocking()[0]
                    excess = Excess(counter, maximum, count + more)
                repeated = now_ms < limit.quiet_until_ms
                if limit.blocked or not repeated:
                    limit.quiet_until_ms = now_ms + QUIET_MS
                    self.notices.append(Violation(limit, excess, order, 1, limit.blocked, repeated))
                refusals.append(
                    Refused("book_limit", f"{limit.scope}: {excess}", excess.limit, excess.actual)
                )
        return refusals[0]
