"""The rounded border around every panel and dialog."""

from collections.abc import Sequence
from functools import lru_cache

from widgets.text import Line, Span, Text, fit, tinted, width_of


@lru_cache(maxsize=32)
def _edge(corners: str, left: Line, right: Line, width: int, tone: str) -> Line:
    """A top or bottom border with a label at each end. The right label is cut first."""
    room = width - 4
    start = fit([" ", left, " "], min(room, width_of(left) + 2)) if width_of(left) else ()
    room -= width_of(start)
    end = fit([" ", right, " "], min(room, width_of(right) + 2)) if width_of(right) and room > 8 else ()
    rule = Span("─" * (room - width_of(end)), tone)
    return (Span(corners[0] + "─", tone), *start, rule, *end, Span("─" + corners[1], tone))


def framed(
    body: Sequence[Line],
    width: int,
    height: int,
    *,
    title: Text = "",
    note: Text = "",
    foot: Text = "",
    foot_note: Text = "",
    tone: str = "border",
    padding: int = 1,
) -> list[Line]:
    """The body in a border. With no padding its lines must already have the inner width."""
    inner = width - 2 - 2 * padding
    left, right = Span("│" + " " * padding, tone), Span(" " * padding + "│", tone)
    rows = [fit(text, inner) if padding else text for text in body[: max(0, height - 2)]]
    rows += [fit("", inner)] * (height - 2 - len(rows))
    return [
        _edge("╭╮", tinted(title, "strong"), tinted(note, "muted"), width, tone),
        *((left, *row, right) for row in rows),
        _edge("╰╯", tinted(foot, "muted"), tinted(foot_note, "muted"), width, tone),
    ]
