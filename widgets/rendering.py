"""Turns lines into Rich's segments. The first screen uses it before Textual is imported."""

import unicodedata
from collections.abc import Callable
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from widgets.text import Line, safe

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

    def __init__(self, style: Callable[[str], Style], ascii_only: bool = False) -> None:
        self.style = style
        self.ascii_only = ascii_only
        self.segments = lru_cache(maxsize=256)(self._segments)

    def _segments(self, line: Line, width: int) -> list[Segment]:
        """Of exactly this width."""
        shown = (lambda text: to_ascii(safe(text))) if self.ascii_only else safe
        segments = [Segment(shown(text), self.style(tone)) for text, tone in line]
        if cell_len("".join([segment.text for segment in segments])) == width:
            return segments
        return Segment.adjust_line_length(segments, width, self.style(""))
