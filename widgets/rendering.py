"""Turns lines into Rich's segments, and into the terminal's cells."""

import unicodedata
from collections.abc import Callable
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from widgets.ansi_styles import Depth
from widgets.cells import Cell, cells_of
from widgets.text import Line, Span, safe

_ASCII = str.maketrans(
    "╭╮╰╯├┤┌┐└┘─╌━│┃■█▓▒░·•●○▌▐▶›‹▲▼↑↓←→…✓✗▁▂▃▄▅▆▇–—−×≥≤€’“”",
    '++++++++++-.=||###:..**o><>><^v^v<>~+x_.,-=*#---x><E\'""',
)


def to_ascii(text: str) -> str:
    """The nearest ASCII of the same width."""
    text = text.translate(_ASCII)
    return text if text.isascii() else "".join(map(_ascii_letter, text))


def _ascii_letter(char: str) -> str:
    base = unicodedata.normalize("NFD", char)[0]
    return base if base.isascii() else "?" * cell_len(char)


class Renderer:
    """Draws in a theme's styles."""

    def __init__(self, style: Callable[[str], Style], depth: Depth, ascii_only: bool = False) -> None:
        self.style, self._depth, self.ascii_only = style, depth, ascii_only
        self.cells = lru_cache(maxsize=512)(self._cells)
        self._of_span = lru_cache(maxsize=2_048)(lambda span: cells_of([self._segment(span)], depth))

    def _cells(self, line: Line, width: int) -> list[Cell]:
        cells: list[Cell] = []
        for span in line:
            cells += self._of_span(span)
        return cells if len(cells) == width else cells_of(self.segments(line, width), self._depth)

    def _segment(self, span: Span) -> Segment:
        text = safe(span.text)
        return Segment(to_ascii(text) if self.ascii_only else text, self.style(span.tone))

    def segments(self, line: Line, width: int) -> list[Segment]:
        """Of exactly this width."""
        segments = list(map(self._segment, line))
        if cell_len("".join([segment.text for segment in segments])) == width:
            return segments
        return Segment.adjust_line_length(segments, width, self.style(""))
