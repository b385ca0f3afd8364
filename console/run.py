"""Opening the console in the terminal. The verbs that do so call this."""

import asyncio
import gc
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import cast

from platformdirs import user_state_path

from api_client.client import Client
from api_client.errors import ConfigError
from api_client.transport import OFFLINE_URL
from console.shell.environment import Environment, Host
from console.shell.initial_data import read_initial_data
from console.shell.memory import MemoryStore
from console.shell.panes import Pane, find_panes, load_actions
from console.shell.settings import Settings, load_settings
from console.shell.shell import Shell


def require_terminal() -> None:
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise ConfigError(
            "The console needs a terminal. Over SSH use `ssh -t`; for scripts see `riskdesk --help`."
        )


def put_off_collecting_garbage() -> None:
    """Starting makes many objects and little garbage. The app sets its own threshold once it is loaded."""
    gc.set_threshold(1_000_000)


def _import_first_screen() -> None:
    import_module("console.first_screen")
    load_actions("console.actions")
    find_panes()[0].views()


async def run_console(
    client: Client | None,
    environment: Environment,
    settings: Settings | None = None,
    panes: Sequence[Pane] | None = None,
) -> None:
    """Run until the user leaves. Without a client, give the `panes` that need no server."""
    require_terminal()
    put_off_collecting_garbage()
    # In the demo the backend's threads share the interpreter, and a key must not wait long for its turn.
    sys.setswitchinterval(0.001)
    shell = Shell(client, environment, settings or load_settings(), panes)
    # The demo keeps nothing, so that it always opens as the tutorial describes it.
    if client and not (client.url == OFFLINE_URL and environment.name == "demo"):
        shell.memory_store = MemoryStore(user_state_path("riskdesk"), client.url)
    # The server works on the first screen while the modules that draw it are being imported.
    shell.initial_data = asyncio.ensure_future(read_initial_data(client)) if client else None
    await asyncio.to_thread(_import_first_screen)
    from console.first_screen import DeferredHost, checked_renderer, first_screen, has_rows

    renderer, deferred = checked_renderer(shell), DeferredHost()
    shell.host = cast(Host, deferred)
    shell.start()
    is_ready = await has_rows(shell) and sys.platform != "win32"
    with first_screen(shell, renderer) if is_ready else nullcontext():
        await asyncio.to_thread(import_module, "console.app")
        from console.app import ConsoleApp

        app = ConsoleApp(shell, deferred)
        await app.run_async(mouse=shell.settings.mouse)
    shell.remember()
    if shell.failed_to_start:
        raise shell.failed_to_start
    if app.return_code:
        raise SystemExit(app.return_code)
