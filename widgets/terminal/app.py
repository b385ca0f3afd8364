"""A Textual app of canvases that sends only changed cells, and shows no secret when it crashes."""

import asyncio
import os
import sys
import traceback
from collections.abc import Sequence
from typing import Any

from rich.text import Text
from textual import events
from textual.driver import Driver

from widgets.ansi_styles import Depth
from widgets.canvas import Canvas
from widgets.terminal.keyboard import Mouse
from widgets.terminal.painter import Painter, Piece
from widgets.terminal.textual_internals import InternalsApp


def crash_report(error: BaseException) -> str:
    """The traceback. Values and messages are left out, since either may hold a password."""
    frames = traceback.extract_tb(error.__traceback__)[-12:]
    return f"{''.join(traceback.format_list(frames))}{type(error).__module__}.{type(error).__qualname__}"


class CanvasApp(InternalsApp, inherit_bindings=False):
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    AUTO_FOCUS = None
    # The ID of the one canvas that may lie on top of others.
    OVERLAY = "dialog"
    # The IDs of those that a key usually changes.
    ANSWERING: tuple[str, ...] = ()
    CRASH_NOTE = "The program met a fault of its own and has stopped."

    def __init__(self, depth: Depth, **options: Any) -> None:
        super().__init__(depth, ansi_color=True, **options)
        self.canvases: dict[str, Canvas] = {}
        # GNU screen erases in the default colour unless it is told otherwise.
        self._painter = Painter(erases_in_colour=not os.environ.get("STY"))
        self._paint_due: asyncio.TimerHandle | None = None
        self.gather = 0.004
        self._has_painted = False

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32":
            return super().get_driver_class()
        from widgets.terminal.driver import TerminalDriver

        return TerminalDriver

    def pressed(self, key: str) -> None:
        raise NotImplementedError

    def pasted(self, text: str) -> None:
        raise NotImplementedError

    def pointed(self, mouse: Mouse) -> None:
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
        elif isinstance(event, events.MouseEvent):
            wheel = isinstance(event, events.MouseScrollDown) - isinstance(event, events.MouseScrollUp)
            if not wheel and not (isinstance(event, events.MouseDown) and event.button == 1):
                return
            self.pointed(Mouse(event.screen_x, event.screen_y, wheel))
        else:
            if isinstance(event, events.Resize):
                self.paint_all()
            await super().on_event(event)
            return
        if self.has_waiting_messages:
            self.paint_soon()
        else:
            self.paint(after_input=True)

    def paint_soon(self) -> None:
        """Paint after a short delay, so that changes close together cause one paint."""
        if self._paint_due is None:
            self._paint_due = asyncio.get_running_loop().call_later(self.gather, self.paint_next)

    def paint_next(self) -> None:
        """Paint as soon as the messages that are waiting have been handled."""
        self.call_later(self.paint)

    def paint_all(self) -> None:
        """Send the whole screen again, as after a resize or someone else's output."""
        self._painter.forget()
        if self.canvases:
            self.screen.refresh()
            self.paint_soon()

    def paint(self, after_input: bool = False) -> None:
        """Bring the terminal up to date now, without waiting for Textual's frame timer."""
        if self._paint_due:
            self._paint_due.cancel()
        self._paint_due = None
        if not self.canvases or not self.has_screen:
            return
        rearranged, self._has_painted = self.arrange_canvases(), True
        if rearranged:
            self.lay_out_now()
        shown = self.visible_regions()
        canvases = [canvas for canvas in self.canvases.values() if canvas in shown]
        if rearranged or self.in_batch:
            for canvas in canvases:
                canvas.redraw()
            self.send_screen()
            return
        # The answer to a key is sent before the rest is drawn, and otherwise the rest goes first.
        for is_answer in (after_input, not after_input):
            pieces: list[Piece] = []
            for canvas in canvases:
                if (canvas.id in self.ANSWERING) == is_answer:
                    x, y, _, _ = shown[canvas][0]
                    pieces += [(x, y + row, canvas.cells(row)) for row in canvas.redraw()]
            if (overlay := self.canvases.get(self.OVERLAY)) in shown:
                left, top, _, height = shown[overlay][0]
                covered = {y for _, y, _ in pieces if 0 <= y - top < height}
                pieces += [(left, y, overlay.cells(y - top)) for y in covered]
            self.send_pieces(pieces)

    def encode(self, pieces: Sequence[Piece]) -> str:
        # Until the canvases are placed, Textual would only blank what the terminal shows.
        return self._painter.paint(self.size, pieces) if self._has_painted else ""

    def crash_message(self, error: Exception) -> Text:
        return Text(f"{self.CRASH_NOTE}\n\n{crash_report(error)}")
