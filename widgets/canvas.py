"""The Textual widget behind every region of the screen, on the line API."""

import unicodedata
from collections.abc import Callable, Sequence

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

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
    """Turns lines into Textual's strips, in a theme's styles."""

    def __init__(self, style: Callable[[str], Style], ascii_only: bool = False) -> None:
        self.style = style
        self.ascii_only = ascii_only

    def strip(self, line: Line, width: int) -> Strip:
        shown = (lambda text: to_ascii(safe(text))) if self.ascii_only else safe
        segments = [Segment(shown(text), self.style(tone)) for text, tone in line]
        return Strip(segments).adjust_cell_length(width, self.style(""))


class Canvas(Widget):
    """Shows whatever `draw()` returns, and repaints only the lines that changed."""

    ALLOW_SELECT = False

    def __init__(self, draw: Callable[[], Sequence[Line]], renderer: Renderer, id: str) -> None:
        super().__init__(id=id)
        self._draw = draw
        self._renderer = renderer
        self._lines: Sequence[Line] = ()
        self._strips: list[Strip] = []
        self._drawn_size = (0, 0)

    def use(self, renderer: Renderer) -> None:
        self._renderer, self._drawn_size = renderer, (0, 0)

    def redraw(self) -> dict[int, Strip]:
        """Draw again, and return the lines that differ by their number."""
        width, height = size = self.outer_size
        if size != self._drawn_size:
            self._drawn_size, self._lines, self._strips = size, (), [Strip.blank(width)] * height
        lines = list(self._draw()[:height]) if width and height else []
        lines += [()] * (height - len(lines))
        changed = [y for y, line in enumerate(lines) if not self._lines or line != self._lines[y]]
        # After scrolling most lines are known already, at another height.
        known = dict(zip(self._lines, self._strips, strict=False)) if len(changed) > 4 else {}
        for y in changed:
            self._strips[y] = known.get(lines[y]) or self._renderer.strip(lines[y], width)
        self._lines = lines
        return {y: self._strips[y] for y in changed}

    def render_lines(self, crop: Region) -> list[Strip]:
        if self.outer_size != self._drawn_size:
            self.redraw()
        strips = self._strips[crop.y : crop.bottom]
        return (
            strips if crop.width == self._drawn_size[0] else [one.crop(crop.x, crop.right) for one in strips]
        )
