"""Small charts that fit in a table cell."""

from collections.abc import Sequence

from widgets.text import Line, Span, line

_HEIGHTS = "▁▂▃▄▅▆▇"


def gauge(fraction: float, width: int = 10, tone: str = "accent", mark: float | None = None) -> Line:
    """A bar that is empty only at 0 and full only from 1, with an optional mark at a fraction."""
    filled = (
        width if fraction >= 1 else 0 if fraction <= 0 else min(width - 1, max(1, round(fraction * width)))
    )
    if mark is None:
        return line([Span("■" * filled, tone), Span("·" * (width - filled), "faint")])
    cells = [Span("■", tone)] * filled + [Span("·", "faint")] * (width - filled)
    cells[max(0, min(width - 1, int(mark * width)))] = Span("│", "strong")
    return tuple(cells)


def sparkline(values: Sequence[float], width: int = 8, tone: str = "muted", least_range: float = 0) -> Line:
    """The last values as bars. A range under `least_range` is drawn flatter, so noise is no trend."""
    shown = list(values[-width:])
    if not shown:
        return (Span(" " * width),)
    low = min(shown)
    reach = max(max(shown) - low, least_range) or 1
    bars = "".join(_HEIGHTS[round((value - low) / reach * (len(_HEIGHTS) - 1))] for value in shown)
    return (Span(bars.rjust(width), tone),)
