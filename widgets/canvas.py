"""The Textual widget behind every region of the screen, on the line API."""

from collections.abc import Callable, Sequence

from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from widgets.cells import Cell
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
        self._drawn_size = (0, 0)

    def use(self, renderer: Renderer) -> None:
        self._renderer, self._drawn_size = renderer, (0, 0)

    def redraw(self) -> list[int]:
        """Draw again, and return the numbers of the lines that differ."""
        width, height = size = self.outer_size
        before = self._lines if size == self._drawn_size else ()
        lines = list(self._draw()[:height]) if width and height else []
        self._lines, self._drawn_size = lines + [()] * (height - len(lines)), size
        return [y for y, line in enumerate(self._lines) if not before or line != before[y]]

    def cells(self, y: int) -> list[Cell]:
        return self._renderer.cells(self._lines[y], self._drawn_size[0])

    def render_lines(self, crop: Region) -> list[Strip]:
        if self.outer_size != self._drawn_size:
            self.redraw()
        width = self._drawn_size[0]
        strips = [
            Strip(self._renderer.segments(line, width), width) for line in self._lines[crop.y : crop.bottom]
        ]
        return strips if crop.width == width else [one.crop(crop.x, crop.right) for one in strips]
