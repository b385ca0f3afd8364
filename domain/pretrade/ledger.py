"""Counts working orders and fills against the limits that cover them."""

from collections import Counter
from collections.abc import Iterable, Sequence

from domain.pretrade.actions import Refused
from domain.pretrade.covering import Covering, LimitsOver
from domain.pretrade.limits import (
    BookLimit,
    Excess,
    IntervalLimit,
    order_scopes_over,
    resume_level,
    scopes_over,
)
from domain.pretrade.notices import Lifted, Notice, Violation
from domain.pretrade.order_limits import NET, Limit, OrderLimit
from domain.pretrade.order_store import OrderStore
from domain.pretrade.orders import IN_THE_BOOK, Order, Terms

QUIET_MS = 60_000
"""A book limit reports violations that cause no block at most this often. It still refuses each one."""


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


def opens_a_position(covering: Covering, more: int) -> Refused | None:
    """The refusal for a member that may only close positions. No override lifts it."""
    if covering.closing is None or more <= 0:
        return None
    room = max(-covering.closing.exposures()[covering.side], 0)
    message = (
        f"{covering.closing.scope} may only close positions, and {room:,} lots are left to close this way"
    )
    return Refused("closing_only", message, room, more) if more > room else None


class Ledger:
    """Holds all orders and limits, or just those that the actions at hand can touch."""

    def __init__(self, orders: Iterable[Order] = (), *limits: Iterable[Limit]) -> None:
        self.orders = OrderStore(orders)
        self.intervals: dict[tuple[str, ...], IntervalLimit] = {}
        self.books: dict[tuple[str, ...], BookLimit] = {}
        self.order_limits: dict[tuple[str, ...], OrderLimit] = {}
        self.closing: dict[tuple[str, ...], OrderLimit] = {}
        """Maxima of 0 for each product and account class of a member that may only close positions."""
        self.notices: list[Notice] = []
        self.traded: Counter[Terms] = Counter()
        """Lots that were filled, less those that were busted."""
        self.known_terms: dict[Terms, Covering] = {}
        self._coverings: dict[tuple[LimitsOver, str, str, str], Covering] = {}
        for some in limits:
            for limit in some:
                self.add_limit(limit)

    def add_limit(self, limit: Limit) -> None:
        """Call this before checking any order in the limit's scope, since `covering` is cached."""
        if isinstance(limit, IntervalLimit):
            self.intervals[limit.scope] = limit
        elif isinstance(limit, BookLimit):
            self.books[limit.scope] = limit
        else:
            self.order_limits[limit.scope] = limit

    def covering(self, terms: Terms) -> Covering:
        found = self.known_terms.get(terms)
        if found is None:
            limits = self._limits_over(terms)
            alike = limits, terms.side, terms.put_call, terms.kind
            found = self._coverings.get(alike) or Covering.of(limits, terms)
            self.known_terms[terms] = self._coverings[alike] = found
        return found

    def _limits_over(self, terms: Terms) -> LimitsOver:
        own = scopes_over(*terms.scope_fields)
        closing = self.closing.get(own[0])
        if terms.kind not in IN_THE_BOOK:
            return (), (), (), closing
        return (
            tuple(filter(None, map(self.intervals.get, own))),
            tuple(filter(None, map(self.books.get, own))),
            tuple(filter(None, map(self.order_limits.get, order_scopes_over(*terms.scope_fields)))),
            closing,
        )

    def check(self, order: Order, quantity: int, more: int, now_ms: int) -> None:
        """Refuse an add or a modify by all but the order limits. A refusal may start a block."""
        covering = self.covering(order.terms)
        for interval in covering.intervals:
            if interval.blocked:
                raise interval_block(interval)
        self._refuse_at_threshold(covering.intervals, order, quantity, now_ms)
        if any(book.blocked or book.excess(covering.counters, more) for book in covering.books):
            raise self._refuse_by_book(order, more, now_ms)
        if refused := opens_a_position(covering, more):
            raise refused

    def count_transaction(self, order: Order, quantity: int, now_ms: int) -> None:
        for interval in self.covering(order.terms).intervals:
            if interval.blocked:
                continue
            if excess := interval.excess(quantity, now_ms):
                self._violate(interval, excess, order)
            else:
                interval.count(quantity, now_ms)

    def count_working(self, order: Order, more: int) -> None:
        """Count a change that cannot be refused, and start or lift the blocks that follow from it."""
        covering = self.covering(order.terms)
        covering.count_working(more)
        for book in covering.books:
            if book.blocks or more > 0:
                was_blocked = book.blocks != 0
                book.review()
                if was_blocked and not book.blocks:
                    self.notices.append(Lifted(book))
                elif book.blocks and not was_blocked:
                    self.notices.append(Violation(book, book.blocking()[0], order, 1, blocked=True))

    def count_trade(self, terms: Terms, lots: int) -> None:
        self.traded[terms] += lots
        # A position holds off-book fills too, although no limit covers their orders.
        covering = self.covering(terms)
        limits = covering.positions
        if terms.kind not in IN_THE_BOOK:
            own = map(self.order_limits.get, order_scopes_over(*terms.scope_fields))
            limits = [limit for limit in (*own, covering.closing) if limit]
        for limit in limits:
            limit.counts[NET] += terms.sign * lots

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
        covering = self.covering(order.terms)
        for limit in covering.books:
            if limit.blocks:
                return book_block(limit)
        refusals = []
        for limit in covering.books:
            if excess := limit.excess(covering.counters, more):
                limit.violate(covering.counters, more)
                if limit.blocked:
                    # Name the counter that blocks, which need not be the first one exceeded.
                    counter, maximum, count = limit.blocking()[0]
                    excess = Excess(counter, maximum, count + more)
                repeated = now_ms < limit.quiet_until_ms <= now_ms + QUIET_MS
                if limit.blocked or not repeated:
                    limit.quiet_until_ms = now_ms + QUIET_MS
                    self.notices.append(Violation(limit, excess, order, 1, limit.blocked, repeated))
                refusals.append(
                    Refused("book_limit", f"{limit.scope}: {excess}", excess.limit, excess.actual)
                )
        return refusals[0]
