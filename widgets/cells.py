"""Styled text as the cells of a terminal."""

from collections.abc import Iterable
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from widgets.ansi_styles import AnsiStyle, Depth, ansi_style

# The second half of a wide character is "".
Cell = tuple[str, AnsiStyle]


def cells_of(segments: Iterable[Segment], depth: Depth) -> list[Cell]:
    cells: list[Cell] = []
    for text, style, _ in segments:
        cells += _cells(text, style, depth)
    return cells


@lru_cache(maxsize=512)
def _cells(text: str, style: Style | None, depth: Depth) -> list[Cell]:
    ansi = ansi_style(style, depth)
    cells: list[Cell] = []
    for char in text:
        width = 1 if char.isascii() else cell_len(char)
        if width:
            cells += [_cell(char, ansi), ("", ansi)][:width]
        elif cells and cells[-1][0]:
            cells[-1] = (cells[-1][0] + char, ansi)
    return cells


@lru_cache(maxsize=2048)
def _cell(char: str, ansi: AnsiStyle) -> Cell:
    """Equal cells are mostly the same object, and are then compared at once."""
    return char, ansi.blank if char == " " else ansi
