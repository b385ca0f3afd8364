"""Every use of Textual's private members. Its test names any that a new version of Textual lacks."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import RenderableType
from rich.segment import Segment
from textual._ansi_sequences import ANSI_SEQUENCES_KEYS
from textual._compositor import ChopsUpdate, LayoutUpdate
from textual.app import App
from textual.geometry import Region
from textual.screen import Screen
from textual.widget import Widget

from widgets.ansi_styles import Depth
from widgets.cells import cells_of
from widgets.terminal.painter import Piece


def key_for_sequence(sequence: str) -> str | None:
    known = ANSI_SEQUENCES_KEYS.get(sequence)
    return str(known[0].value) if isinstance(known, tuple) else None


class InternalsApp(App[None], inherit_bindings=False):
    """Gives public names to what a subclass needs in order to paint the terminal itself."""

    def __init__(self, depth: Depth, **options: Any) -> None:
        super().__init__(**options)
        self.colour_depth = depth
        self._disable_tooltips = self._disable_notifications = True

    def encode(self, pieces: Sequence[Piece]) -> str:
        """The terminal codes that show these pieces."""
        raise NotImplementedError

    def crash_message(self, error: Exception) -> RenderableType:
        raise NotImplementedError

    @property
    def has_screen(self) -> bool:
        return bool(self._screen_stack)

    @property
    def has_waiting_messages(self) -> bool:
        return not self._message_queue.empty()

    @property
    def in_batch(self) -> bool:
        return self._batch_count > 0

    def lay_out_now(self) -> None:
        with self.batch_update():
            for widget in self.screen.walk_children(Widget, with_self=True):
                widget._clear_arrangement_cache()
            self.screen._refresh_layout(self.size)

    def visible_regions(self) -> dict[Widget, tuple[Region, Region]]:
        """Each visible widget's region and clip."""
        return self.screen._compositor.visible_widgets

    def render_screen(self) -> LayoutUpdate:
        return self.screen._compositor.render_full_update()

    def send_screen(self) -> None:
        self._display(self.screen, self.render_screen())

    def send_pieces(self, pieces: Sequence[Piece]) -> None:
        if pieces and self._running and not self.in_batch and self._driver and not self.is_headless:
            self._driver.write(self.encode(pieces))

    def _display(self, screen: Screen[Any], renderable: RenderableType | None) -> None:
        self.send_pieces([(x, y, cells_of(line, self.colour_depth)) for x, y, line in _lines(renderable)])

    def crash(self, error: Exception) -> None:
        self._handle_exception(error)

    def take_exception(self) -> Exception | None:
        """What crashed the app, if anything did. It is returned once."""
        error, self._exception = self._exception, None
        return error

    def _handle_exception(self, error: Exception) -> None:
        self._return_code = 1
        if self._exception is None:
            self._exception = error
            self._exception_event.set()
            self.panic(self.crash_message(error))


def _lines(update: object) -> Iterable[tuple[int, int, Iterable[Segment]]]:
    if isinstance(update, LayoutUpdate):
        for y, strips in enumerate(update.strips):
            yield 0, y, [segment for strip in strips for segment in strip]
    elif isinstance(update, ChopsUpdate):
        for y in {y for y, _, _ in update.spans}:
            yield from ((x, y, strip) for x, strip in update.chops[y].items() if strip is not None)
