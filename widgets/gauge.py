"""Small charts that fit in a table cell."""

from collections.abc import Sequence

from widgets.text import Line, Span, line

_HEIGHTS = "▁▂▃▄▅▆▇"


def gauge(fraction: float, width: int = 10, tone: str = "accent", mark: float | None = None) -> Line:
    """A bar that is empty only at 0 and full only from 1, with an optional mark at a fraction."""
    filled = min(width, max(0, round(fraction * width)))
    if 0 < fraction < 1:
        filled = min(width - 1, max(1, filled))
    if mark is None:
        return line([Span("■" * filled, tone), Span("·" * (width - filled), "faint")])
    cells = [Span("■", tone)] * filled + [Span("·", "faint")] * (width - filled)
    cells[max(0, min(width - 1, int(mark * width)))] = Span("│", "strong")
    return tuple(cells)


def percentage(percent: float, tone: str = "") -> Span:
    """In six cells. Rounded down, so that 100 % never shows while there is room left."""
    if percent >= 1_000:
        return Span(" >999%", tone)
    return Span(f" {int(percent):>3} %" if percent >= -99 else "  <0 %", tone)


def sparkline(values: Sequence[float], width: int = 8, tone: str = "muted") -> Line:
    """Percentages as bars on a fixed scale, so that noise looks flat. A bar is full only from 100."""
    shown = values
    if len(values) > width:
        shown = [values[place * (len(values) - 1) // (width - 1)] for place in range(width)]
    if not shown:
        return (Span(" " * width),)
    top = len(_HEIGHTS) - 1
    bars = "".join(_HEIGHTS[max(0, min(top, int(value / 100 * top)))] for value in shown)
    return (Span(bars.rjust(width), tone),)
