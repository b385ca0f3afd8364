"""The limits that cover an order, and the fast path that counts an order against them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from msgspec import Struct

from domain.pretrade.limits import BookLimit, IntervalLimit
from domain.pretrade.order_limits import NET, OrderLimit, side_index
from domain.pretrade.orders import EXPOSURE, IN_THE_BOOK, Terms

LimitsOver = tuple[
    tuple[IntervalLimit, ...], tuple[BookLimit, ...], tuple[OrderLimit, ...], OrderLimit | None
]
"""The last one is there if the member may only close positions."""


def _lowest(values: Iterable[Decimal | None]) -> Decimal | None:
    return min([each for each in values if each is not None], default=None)


class Covering(Struct, gc=False):
    """One copy serves all terms with the same limits and exposure, so that a batch touches less memory."""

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
    collar_percent: Decimal | None
    max_value: Decimal | None
    """Both are the lowest among the order limits."""

    @classmethod
    def of(cls, limits: LimitsOver, terms: Terms) -> "Covering":
        intervals, books, order_limits, closing = limits
        counting = (*order_limits, closing) if terms.kind in IN_THE_BOOK else ()
        return cls(
            intervals,
            books,
            order_limits,
            tuple(each for each in counting if each and each.limits_position),
            closing,
            EXPOSURE[terms.side][terms.put_call],
            side_index(terms),
            terms.sign,
            _lowest(each.collar_percent for each in order_limits),
            _lowest(each.max_value for each in order_limits),
        )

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
            if book.blocks:
                within_limits = False
            for index in self.counters:
                counts[index] = count = counts[index] + more
                maximum = maxima[index]
                if maximum is not None and count > maximum:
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
