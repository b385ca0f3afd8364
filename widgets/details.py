"""Blocks of prose, labelled values and small tables, laid out for any width."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeAlias

from widgets.text import Align, Line, Span, Text, fit, joined, line, tinted, width_of, wrap

_LABEL_WIDTH = 20


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Pair:
    """A label and its value. The values of neighbouring pairs line up."""

    label: Text
    value: Text


@dataclass(frozen=True)
class Grid:
    """A small table. `align` has an `l` or `r` for each column; columns that do not fit drop off the end."""

    rows: Sequence[Sequence[Text]]
    align: str = ""
    header: Sequence[str] = ()


@dataclass(frozen=True)
class Drawing:
    """Lines that depend on the width, such as a bar chart."""

    draw: Callable[[int], Iterable[Text]]


Block: TypeAlias = "Text | Heading | Pair | Grid | Drawing"


def lay_out(blocks: Iterable[Block], width: int) -> list[Line]:
    lines: list[Line] = []
    pairs: list[Pair] = []
    for block in blocks:
        if isinstance(block, Pair):
            pairs.append(block)
            continue
        lines += _pairs(pairs, width)
        pairs = []
        if isinstance(block, Heading):
            if lines and lines[-1]:
                lines.append(())
            lines += wrap(Span(block.text, "heading"), width)
        elif isinstance(block, Grid):
            lines += _grid(block, width)
        elif isinstance(block, Drawing):
            lines += map(line, block.draw(width))
        else:
            lines += wrap(block, width)
    return lines + _pairs(pairs, width)


def flow(blocks: Sequence[Block], width: int, height: int) -> list[Line]:
    """Like `lay_out`, but what is too long for a low, wide panel goes on in a second column."""
    lines = lay_out(blocks, width)
    if len(lines) <= height or width < 100:
        return lines
    half = (width - 4) // 2
    lines = lay_out(blocks, half)
    breaks = [index for index in range(height // 2, min(height + 1, len(lines))) if not lines[index]]
    left, right = (
        (lines[: breaks[-1]], lines[breaks[-1] + 1 :]) if breaks else (lines[:height], lines[height:])
    )
    return [fit(one, half + 4) + other for one, other in zip_longest(left, right, fillvalue=())]


def _pairs(pairs: list[Pair], width: int) -> list[Line]:
    room = min(max((width_of(pair.label) for pair in pairs), default=0), width // 2)
    return [
        (*fit(() if index else tinted(pair.label, "muted"), room), Span("  "), *part)
        for pair in pairs
        for index, part in enumerate(wrap(pair.value, width - room - 2))
    ]


def _grid(grid: Grid, width: int) -> list[Line]:
    header: list[Sequence[Text]] = [[Span(title, "muted") for title in grid.header]] if grid.header else []
    rows = [*header, *grid.rows]
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]
    aligns: list[Align] = ["right" if letter == "r" else "left" for letter in grid.align.ljust(len(widths))]

    def excess() -> int:
        return sum(widths) + 2 * (len(widths) - 1) - width

    # A long label wraps before a number is dropped or cut.
    label = max(
        range(max(min(2, len(widths)), len(widths) - 1)),
        key=lambda index: widths[index] * (aligns[index] == "left"),
        default=0,
    )
    while widths and excess() > 0:
        can_wrap = aligns[label] == "left" and widths[label] > _LABEL_WIDTH
        if can_wrap and (aligns[len(widths) - 1] == "right" or len(widths) <= 2):
            widths[label] = max(_LABEL_WIDTH, widths[label] - excess())
        elif len(widths) > max(2, label + 1):
            widths.pop()
        else:
            break
    return [
        joined(
            (fit(cell, room, align) for cell, room, align in zip(cells, widths, aligns, strict=False)), "  "
        )
        for row in rows
        for cells in zip_longest(
            *(
                wrap(cell, room) if width_of(cell) > room else [cell]
                for cell, room in zip(row, widths, strict=False)
            ),
            fillvalue="",
        )
    ]
