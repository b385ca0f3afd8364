"""A member's history, cut into the columns of a chart."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from domain.arp.figures import RiskType
from domain.arp.history import LimitPeriod, MemberHistory, Point
from domain.arp.state import LimitKey
from domain.events import Event


class Timeline:
    """Column `x` covers the time after `ends[x] - step`, up to and including `ends[x]`."""

    def __init__(self, history: MemberHistory, end: datetime, step: timedelta, width: int) -> None:
        self.history, self.step = history, step
        self.ends = [end - step * (width - 1 - x) for x in range(width)]
        times = [point.at for point in history.points]
        self._counts = [bisect_right(times, moment) for moment in (self.ends[0] - step, *self.ends)]

    def column_of(self, moment: datetime) -> int:
        """Negative before the first column, and the width or more after the last."""
        return len(self.ends) - 1 - (self.ends[-1] - moment) // self.step

    def point(self, x: int) -> Point | None:
        """The figures that held at the column's end."""
        return self.history.points[self._counts[x + 1] - 1] if self._counts[x + 1] else None

    def peaks(self, risk: RiskType) -> list[float | None]:
        """The highest value in each column, so that a spike shows at any zoom."""
        peaks: list[float | None] = []
        for first, end in zip(self._counts, self._counts[1:], strict=False):
            points = self.history.points[min(first, max(0, end - 1)) : end]
            peaks.append(
                max((float(point.values[risk]) for point in points if risk in point.values), default=None)
            )
        return peaks

    def limits(self, risk: RiskType) -> dict[LimitKey, list[Decimal | None]]:
        """Each limit's amount at the end of each column, the lowest level first."""
        amounts: dict[LimitKey, list[Decimal | None]] = {}
        for period in sorted(self.history.limits, key=lambda period: period.level):
            if period.risk_type == risk:
                row = amounts.setdefault(
                    LimitKey(period.maintainer, risk, period.level), [None] * len(self.ends)
                )
                for x in self._columns_of(period):
                    row[x] = period.amount
        return amounts

    def _columns_of(self, period: LimitPeriod) -> range:
        end = len(self.ends) if period.until is None else min(len(self.ends), self.column_of(period.until))
        return range(max(0, self.column_of(period.since)), end)

    def events(self) -> Sequence[list[Event]]:
        columns: list[list[Event]] = [[] for _ in self.ends]
        for event in self.history.events:
            if 0 <= (x := self.column_of(event.at)) < len(columns):
                columns[x].append(event)
        return columns
