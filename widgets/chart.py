"""A line chart in box-drawing characters, with thresholds and a cursor."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from widgets.text import Line, Span

Series = Sequence[float | None]


class Threshold(NamedTuple):
    """Its value in each column. The line takes its tone where it is above it."""

    values: Series
    tone: str


class Scale(NamedTuple):
    low: float
    high: float
    height: int

    @staticmethod
    def around(series: Sequence[Series], height: int) -> "Scale":
        """It spans at least a fifth of the largest value, so that noise looks flat."""
        known = [value for values in series for value in values if value is not None] or [0]
        low, high = min(known), max(known)
        return Scale(min(low, high - (max(abs(low), abs(high)) / 5 or 1)), high, height)

    def row(self, value: float) -> int:
        """Rows count from the top."""
        return round((self.high - value) / (self.high - self.low) * (self.height - 1))


def line_chart(values: Series, thresholds: Sequence[Threshold], scale: Scale, cursor: int) -> list[Line]:
    """One column for each value. Later thresholds are drawn over earlier ones."""
    grid = [[Span(" ")] * len(values) for _ in range(scale.height)]
    for threshold in thresholds:
        for x, level in enumerate(threshold.values):
            if level is not None:
                grid[scale.row(level)][x] = Span("╌", threshold.tone)
    for x, value in enumerate(values):
        if value is not None:
            before = values[x - 1] if x else None
            above = [one.tone for one in thresholds if (level := one.values[x]) is not None and value > level]
            start, end = scale.row(value if before is None else before), scale.row(value)
            for y, char in _step(start, end).items():
                grid[y][x] = Span(char, f"{above[-1] if above else 'accent'} strong")
    for row in grid:
        row[cursor] = Span(row[cursor].text, f"cursor {row[cursor].tone}".strip())
    return [
        tuple(
            Span("".join(cell.text for cell in run), tone)
            for tone, run in groupby(row, lambda cell: cell.tone)
        )
        for row in grid
    ]


def _step(start: int, end: int) -> dict[int, str]:
    """The characters that lead from one row to another within a column."""
    if start == end:
        return {end: "─"}
    between = dict.fromkeys(range(min(start, end), max(start, end)), "│")
    return between | ({start: "╯", end: "╭"} if end < start else {start: "╮", end: "╰"})
