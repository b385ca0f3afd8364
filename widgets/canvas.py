"""The Textual widget behind every region of the screen, on the line API."""

from collections.abc import Callable, Sequence

from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from widgets.rendering import Renderer
from widgets.text import Line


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
        for y in changed:
            self._strips[y] = Strip(self._renderer.segments(lines[y], width), width)
        self._lines = lines
        return {y: self._strips[y] for y in changed}

    def render_lines(self, crop: Region) -> list[Strip]:
        if self.outer_size != self._drawn_size:
            self.redraw()
        strips = self._strips[crop.y : crop.bottom]
        return (
            strips if crop.width == self._drawn_size[0] else [one.crop(crop.x, crop.right) for one in strips]
        )
