"""The Textual app. It only places the canvases and passes keys on."""

import asyncio
import gc
from collections.abc import Callable
from functools import partial
from importlib import import_module

from textual.app import ComposeResult
from textual.containers import Container

from api_client.errors import ConfigError
from console.shell import header, panels
from console.shell.panes import action_modules, load_actions
from console.shell.shell import Shell
from themes import STYLESHEET
from themes.theme import ThemeError, load_theme
from widgets.canvas import Canvas, Renderer
from widgets.terminal.app import CanvasApp
from widgets.terminal.keyboard import Pasted
from widgets.text import Line, Span

_PAINT_ORDER = ("dialog", "main", "details", "header", "banners", "strip", "footer")
Draw = Callable[[int, int], list[Line]]


class ConsoleApp(CanvasApp):
    TITLE = "Riskdesk"
    CSS_PATH = STYLESHEET
    CRASH_NOTE = (
        "The console met a fault of its own and has stopped. Limits and stops on a server stay in force.\n"
        "Start it again, and report what follows. It holds no data and no password."
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.settings.colors)
        self.shell, shell.host = shell, self
        self._arranged: object = None
        self._lines: dict[str, list[Line]] = {}
        try:
            self.renderer = self._renderer_for(shell.settings.theme)
        except ThemeError as error:
            raise ConfigError(str(error)) from None
        if shell.settings.keys:
            load_actions()
            if problems := shell.keys.map.problems():
                raise ConfigError(f"[keys] in console.toml: {'; '.join(problems)}.")

    def _renderer_for(self, theme: str) -> Renderer:
        return Renderer(load_theme(theme, self.shell.settings.own_themes).style, self.shell.settings.ascii)

    def use_theme(self, name: str) -> None:
        self.renderer = self._renderer_for(name)
        for canvas in self.canvases.values():
            canvas.use(self.renderer)

    def ask_for_login(self, why: str = "") -> None:
        from console.dialogs.login import LoginDialog

        self.shell.open(LoginDialog(self.shell, why=why))

    def ask_for_new_password(self) -> None:
        from console.dialogs.login import PasswordDialog

        self.shell.open(PasswordDialog(self.shell, forced=True))

    def compose(self) -> ComposeResult:
        def canvas(name: str, draw: Draw | None = None) -> Canvas:
            return Canvas(draw or (lambda *_: self._lines.get(name, [])), self.renderer, name)

        def panel(name: str, draw: Callable[[Shell, int, int], list[Line]]) -> Canvas:
            return canvas(name, partial(self._behind_dialog, partial(draw, self.shell)))

        yield canvas("header", lambda width, _: header.header(self.shell, width))
        yield canvas("banners")
        yield Container(panel("main", panels.main_panel), panel("details", panels.details_panel), id="work")
        yield panel("strip", panels.event_strip)
        yield canvas("footer")
        yield canvas("dialog")

    def _behind_dialog(self, draw: Draw, width: int, height: int) -> list[Line]:
        lines = draw(width, height) if width >= 12 and height >= 3 else []
        if not self._lines.get("dialog"):
            return lines
        return [(Span("".join(span.text for span in line), "behind"),) for line in lines]

    def on_mount(self) -> None:
        self.canvases = {name: self.query_one(f"#{name}", Canvas) for name in _PAINT_ORDER}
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
        self.shell.keys.take(key)

    def pasted(self, text: str) -> None:
        self.shell.keys.take(Pasted(text))

    def arrange_canvases(self) -> bool:
        shell, (width, height) = self.shell, self.size
        banners, footer = header.banners(shell, max(width, 20)), panels.footer(shell, max(width, 20))
        room = height - 2 - len(banners) - len(footer)
        dialog, box = self._place_dialog(width, room, top=2 + len(banners))
        self._lines = {"banners": banners, "footer": footer, "dialog": dialog}
        view = shell.view
        wide = view is not None and width >= view.details_beside_from
        details = bool(
            view
            and view.has_details
            and not view.is_empty
            and shell.show_details
            and room >= (8 if wide else 17)
        )
        strip = panels.strip_height(shell, room, beneath_details=details and not wide)
        share = 100 if wide or view is None else view.details_share
        arranged = (width, height, len(banners), len(footer), box, details, strip, share)
        if arranged == self._arranged:
            return False
        self._arranged = arranged
        canvases = self.canvases
        for name, lines in self._lines.items():
            canvases[name].display, canvases[name].styles.height = bool(lines), len(lines)
        canvases["details"].display, canvases["strip"].display = details, bool(strip)
        canvases["strip"].styles.height = strip
        canvases["details"].styles.height = f"{share}%"
        canvases["dialog"].styles.offset, canvases["dialog"].styles.width = (box[0], box[1]), box[2]
        if self.screen.has_class("-wide") != wide:
            self.screen.set_class(wide, "-wide", update=False)
            self.stylesheet.update(self.query_one("#work"))
        return True

    def _place_dialog(self, screen_width: int, room: int, top: int) -> tuple[list[Line], tuple[int, ...]]:
        """The dialog's lines, and its x, y, width and height. Its top is fixed, so no field moves."""
        dialogs = self.shell.dialogs
        if not dialogs or dialogs[-1].inline:
            return [], (0, 0, 0, 0)
        if room < 12:
            top, room = top - 1, room + 1
        width = dialogs[-1].width if dialogs[-1].width + 6 <= screen_width else max(24, screen_width)
        lines = panels.dialog_box(self.shell, width, max(4, room))
        y = top + max(0, min(room // 8, room - len(lines)))
        return lines, ((screen_width - width) // 2, y, width, len(lines))
