"""The Textual app. It only places the canvases and passes keys on."""

import asyncio
import gc
from functools import partial
from importlib import import_module

from textual.app import ComposeResult

from console.first_screen import DeferredHost, checked_renderer, renderer_for
from console.shell import layout, panels
from console.shell.mouse import point
from console.shell.panes import action_modules
from console.shell.shell import Shell
from console.shell.table_view import TableView
from themes import STYLESHEET
from widgets.canvas import Canvas
from widgets.terminal.app import CanvasApp
from widgets.terminal.keyboard import Mouse, Pasted
from widgets.text import Line, plain, width_of

# Less than the time between two keys of one that is held down.
IDLE_AFTER = 0.012


class ConsoleApp(CanvasApp):
    TITLE = "Riskdesk"
    CSS_PATH = STYLESHEET
    ANSWERING = ("dialog", "main", "details")
    CRASH_NOTE = (
        "The console met a fault of its own and has stopped. Limits and stops on a server stay in force.\n"
        "Start it again, and report what follows. It holds no data and no password."
    )

    def __init__(self, shell: Shell, deferred: DeferredHost | None = None) -> None:
        """With `deferred`, the shell has been started already."""
        super().__init__(shell.settings.colors)
        self.shell, self._deferred = shell, deferred
        self._areas: dict[str, layout.Area] = {}
        self.renderer = checked_renderer(shell)

    def use_theme(self, name: str) -> None:
        self.renderer = renderer_for(self.shell, name)
        for canvas in self.canvases.values():
            canvas.use(self.renderer)

    def ask_for_login(self, why: str = "") -> None:
        from console.dialogs.login import LoginDialog

        self.shell.open(LoginDialog(self.shell, why=why))

    def ask_for_new_password(self) -> None:
        from console.dialogs.login import first_step

        self.shell.open(first_step(self.shell))

    def screen_text(self) -> str:
        return "\n".join(plain(line) for area in self._areas.values() for line in area.draw())

    def compose(self) -> ComposeResult:
        for name in layout.PARTS:
            canvas = Canvas(partial(self._draw, name), self.renderer, name)
            canvas.display = False
            yield canvas

    def _draw(self, name: str) -> list[Line]:
        return self._areas[name].draw() if name in self._areas else []

    def on_mount(self) -> None:
        self.canvases = {name: self.query_one(f"#{name}", Canvas) for name in layout.PARTS}
        self.shell.host = self
        if self._deferred:
            self._deferred.pass_on(self)
        else:
            self.shell.start()
        self.shell.tasks.spawn(self._load_other_features())
        self.paint_soon()

    async def _load_other_features(self) -> None:
        """Import the actions after the first rows are shown, one module at a time so that keys still work."""
        if self.shell.starting:
            await asyncio.wait([self.shell.starting])
        await asyncio.sleep(self.shell.delays.debounce)
        for name in action_modules():
            import_module(name)
            await asyncio.sleep(self.shell.delays.debounce / 20)
        if self.shell.delays.polling:
            # The objects made so far are never freed, and scanning them for garbage would delay keys.
            gc.freeze()
            # Collect more often from now on: each httpx response is a reference cycle that holds its body.
            gc.set_threshold(2_000)

    def on_unmount(self) -> None:
        self.shell.tasks.cancel()

    def pressed(self, key: str) -> None:
        view = self.shell.view
        before = view.table.cursor if isinstance(view, TableView) else 0
        self.shell.keys.take(key)
        if isinstance(view, TableView) and abs(step := view.table.cursor - before) == 1:
            asyncio.get_running_loop().call_later(IDLE_AFTER, self._prepare_next_row, step)

    def _prepare_next_row(self, step: int) -> None:
        """Lay out the next row and its details between two keys, so that a key only has to send them."""
        view = self.shell.view
        if not isinstance(view, TableView) or self.has_waiting_messages:
            return
        index = view.table.cursor + step
        lines = [view.table.draw_ahead(index)]
        if (area := self._areas.get("details")) and area.box.width >= 12:
            lines += panels.details_panel(self.shell, area.box.width, area.box.height, view.table.at(index))
        for line in lines:
            self.renderer.cells(line, width_of(line))

    def pasted(self, text: str) -> None:
        self.shell.keys.take(Pasted(text))

    def pointed(self, mouse: Mouse) -> None:
        point(self.shell, self._areas, mouse)

    def arrange_canvases(self) -> bool:
        before = {name: area.box for name, area in self._areas.items()}
        self._areas = layout.areas(self.shell, *self.size)
        boxes = {name: area.box for name, area in self._areas.items()}
        for name, canvas in self.canvases.items():
            if (box := boxes.get(name)) != before.get(name):
                canvas.display = box is not None
                if box:
                    styles = canvas.styles
                    styles.offset, styles.width, styles.height = (box.x, box.y), box.width, box.height
        return boxes != before
