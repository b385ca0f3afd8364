"""A Textual app of canvases that paints at once and sparingly, and shows no secret when it crashes."""

import asyncio
import os
import sys
import traceback
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import RenderableType
from rich.text import Text
from textual import events
from textual._compositor import ChopsUpdate, LayoutUpdate
from textual.app import App
from textual.driver import Driver
from textual.screen import Screen

from widgets.canvas import Canvas
from widgets.terminal.ansi_styles import Depth
from widgets.terminal.painter import Painter, Piece


def crash_report(error: BaseException) -> str:
    """Where it happened. Values and messages are left out, since either may hold a password."""
    frames = traceback.extract_tb(error.__traceback__)[-12:]
    return f"{''.join(traceback.format_list(frames))}{type(error).__module__}.{type(error).__qualname__}"


class CanvasApp(App[None], inherit_bindings=False):
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    AUTO_FOCUS = None
    # The ID of the one canvas that may lie on top of others.
    OVERLAY = "dialog"
    CRASH_NOTE = "The program met a fault of its own and has stopped."

    def __init__(self, depth: Depth, **options: Any) -> None:
        super().__init__(ansi_color=True, **options)
        self._disable_tooltips = self._disable_notifications = True
        self.canvases: dict[str, Canvas] = {}
        # GNU screen erases in the default colour unless it is told otherwise.
        self._painter = Painter(depth, erases_in_colour=not os.environ.get("STY"))
        self._paint_due: asyncio.TimerHandle | None = None
        self.gather = 0.004

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32":
            return super().get_driver_class()
        from widgets.terminal.driver import TerminalDriver

        return TerminalDriver

    def pressed(self, key: str) -> None:
        raise NotImplementedError

    def pasted(self, text: str) -> None:
        raise NotImplementedError

    def arrange_canvases(self) -> bool:
        """Show, hide and size the canvases, and say whether that changed anything."""
        raise NotImplementedError

    async def on_event(self, event: events.Event) -> None:
        """Keys are handled here, one after the other, so none can overtake a dialog that is opening."""
        if isinstance(event, events.Key):
            self.pressed(event.character if event.is_printable and event.character else event.key)
        elif isinstance(event, events.Paste):
            self.pasted(event.text)
        else:
            if isinstance(event, events.Resize):
                self.paint_afresh()
            await super().on_event(event)
            return
        if self._message_queue.empty():
            self.paint()
        else:
            self.paint_soon()

    def paint_soon(self) -> None:
        """Once, for everything that finishes in the next moment."""
        if self._paint_due is None:
            self._paint_due = asyncio.get_running_loop().call_later(self.gather, self.call_later, self.paint)

    def paint_afresh(self) -> None:
        """Send the whole screen again, as after a resize or someone else's output."""
        self._painter.forget()
        if self.canvases:
            self.screen.refresh()
            self.paint_soon()

    def paint(self) -> None:
        """Bring the terminal up to date now, without waiting for Textual's frame timer."""
        if self._paint_due:
            self._paint_due.cancel()
        self._paint_due = None
        if not self.canvases or not self._screen_stack:
            return
        screen = self.screen
        rearranged = self.arrange_canvases()
        if rearranged:
            with self.batch_update():
                for widget in screen.walk_children(with_self=True):
                    widget._clear_arrangement_cache()  # type: ignore[attr-defined]
                screen._refresh_layout(self.size)
        shown = screen._compositor.visible_widgets
        canvases = [canvas for canvas in self.canvases.values() if canvas in shown]
        if rearranged or self._batch_count:
            for canvas in canvases:
                canvas.redraw()
            self._display(screen, screen._compositor.render_full_update())
            return
        # Each canvas goes out as soon as it is drawn, so the cursor moves before its details are worked out.
        overlay = next((canvas for canvas in canvases if canvas.id == self.OVERLAY), None)
        for canvas in canvases:
            changed, (x, y, _, _) = canvas.redraw(), shown[canvas][0]
            pieces = [(x, y + row, strip) for row, strip in changed.items()]
            if overlay and pieces and canvas is not overlay:
                left, top, _, height = shown[overlay][0]
                covering = overlay.render_lines(overlay.outer_size.region)
                pieces += [
                    (left, row, covering[row - top]) for _, row, _ in pieces if 0 <= row - top < height
                ]
            self._send(pieces)

    def _display(self, screen: Screen[Any], renderable: RenderableType | None) -> None:
        self._send(list(_pieces(renderable)))

    def _send(self, pieces: Sequence[Piece]) -> None:
        if (
            pieces
            and self._running
            and not self._batch_count
            and self._driver
            and not self._driver.is_headless
        ):
            self._driver.write(self._painter.paint(self.size, pieces))

    def crash(self, error: Exception) -> None:
        self._handle_exception(error)

    def _handle_exception(self, error: Exception) -> None:
        self._return_code = 1
        if self._exception is None:
            self._exception = error
            self._exception_event.set()
            self.panic(Text(f"{self.CRASH_NOTE}\n\n{crash_report(error)}"))


def _pieces(update: object) -> Iterable[Piece]:
    if isinstance(update, LayoutUpdate):
        for y, strips in enumerate(update.strips):
            yield 0, y, [segment for strip in strips for segment in strip]
    elif isinstance(update, ChopsUpdate):
        for y in {y for y, _, _ in update.spans}:
            yield from ((x, y, strip) for x, strip in update.chops[y].items() if strip is not None)
