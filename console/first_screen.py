"""Shows the first rows before Textual is imported, which takes about as long as everything else."""

import asyncio
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from api_client.errors import ConfigError
from console.shell import layout
from console.shell.environment import Host
from console.shell.panes import load_actions
from console.shell.shell import Shell
from themes.theme import ThemeError, load_theme
from widgets.rendering import Renderer
from widgets.terminal.painter import Painter

# For a slower server, Textual is loaded first and says that the console is connecting.
PATIENCE = 1.0


class DeferredHost:
    """Stands in for the app until that runs, and then passes on what was asked of it."""

    def __init__(self) -> None:
        self._calls: list[tuple[str, tuple[Any, ...]]] = []

    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *arguments: self._calls.append((name, arguments))

    def pass_on(self, host: Host) -> None:
        for name, arguments in self._calls:
            getattr(host, name)(*arguments)


def renderer_for(shell: Shell, theme: str) -> Renderer:
    settings = shell.settings
    return Renderer(load_theme(theme, settings.own_themes).style, settings.colors, settings.ascii)


def checked_renderer(shell: Shell) -> Renderer:
    """Refuses settings that are wrong, which must happen before the terminal is taken over."""
    if shell.settings.keys:
        load_actions()
        if problems := shell.keys.map.problems():
            raise ConfigError(f"[keys] in console.toml: {'; '.join(problems)}.")
    try:
        return renderer_for(shell, shell.settings.theme)
    except ThemeError as error:
        raise ConfigError(str(error)) from None


async def has_rows(shell: Shell) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(PATIENCE):
            if shell.starting:
                await asyncio.wait([shell.starting])
            if shell.view and shell.view.loader.task:
                await asyncio.wait([shell.view.loader.task])
    return shell.view is not None and shell.view.loaded


@contextmanager
def first_screen(shell: Shell, renderer: Renderer) -> Iterator[None]:
    """Keys that are typed before Textual runs wait in the terminal, and none is lost."""
    from widgets.terminal.tty import this_terminal

    terminal = this_terminal()
    for number in (signal.SIGHUP, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit())
    try:
        size = terminal.size
        pieces = [
            (box.x, box.y + y, renderer.cells(line, box.width))
            for box, draw in layout.areas(shell, *size).values()
            for y, line in enumerate([*draw(), *[()] * box.height][: box.height])
        ]
        terminal.take(shell.settings.mouse)
        terminal.write(Painter(erases_in_colour=False).paint(size, pieces))
        yield
    finally:
        terminal.give_back()
