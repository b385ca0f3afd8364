"""The limits that cover an order, and the fast path that counts an order against them."""

from collections.abc import Sequence

from msgspec import Struct

from domain.pretrade.limits import BookLimit, IntervalLimit
from domain.pretrade.order_limits import NET, OrderLimit


class Covering(Struct, gc=False):
    intervals: Sequence[IntervalLimit]
    books: Sequence[BookLimit]
    order_limits: Sequence[OrderLimit]
    positions: Sequence[OrderLimit]
    """The limits that count a position."""
    closing: OrderLimit | None
    counters: tuple[int, ...]
    """The book counters that the order adds to."""
    side: int
    sign: int

    def count_if_within_limits(self, quantity: int, more: int, now_ms: int) -> bool:
        """Almost every action is within its limits, so count first and undo it otherwise."""
        within_limits = True
        for interval in self.intervals:
            if now_ms >= interval.window_ends_ms:
                interval.window_ends_ms = now_ms + interval.seconds * 1000
                interval.transactions = interval.lots = 0
                within_limits = within_limits and not interval.blocked
            interval.transactions = transactions = interval.transactions + 1
            interval.lots = lots = interval.lots + quantity
            if (interval.max_transactions is not None and transactions > interval.max_transactions) or (
                interval.max_lots is not None and lots > interval.max_lots
            ):
                within_limits = False
        for book in self.books:
            counts, maxima = book.counts, book.maxima
            for index in self.counters:
                counts[index] = count = counts[index] + more
                maximum = maxima[index]
                if book.blocks or (maximum is not None and count > maximum):
                    within_limits = False
        for limit in self.positions:
            counts, index = limit.counts, self.side
            counts[index] = count = counts[index] + more
            maximum = limit.maxima[index]
            if maximum is not None and count + self.sign * counts[NET] > maximum:
                within_limits = False
        if not within_limits:
            self._undo(quantity, more)
        return within_limits

    def count_working(self, more: int) -> None:
        for book in self.books:
            counts = book.counts
            for index in self.counters:
                counts[index] += more
        for limit in self.positions:
            limit.counts[self.side] += more

    def _undo(self, quantity: int, more: int) -> None:
        for interval in self.intervals:
            interval.transactions -= 1
            interval.lots -= quantity
            if not interval.transactions:
                interval.window_ends_ms = 0
        self.count_working(-more)
