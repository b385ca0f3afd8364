"""Opening the console in the terminal. The verbs that do so call this."""

import sys
from collections.abc import Sequence

from api_client.client import Client
from api_client.errors import ConfigError
from console.shell.app import ConsoleApp
from console.shell.panes import Pane
from console.shell.settings import Settings, load_settings
from console.shell.shell import Environment, Shell


def require_terminal() -> None:
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise ConfigError(
            "The console needs a terminal. Over SSH use `ssh -t`; for scripts see `riskdesk --help`."
        )


async def run_console(
    client: Client | None,
    environment: Environment,
    settings: Settings | None = None,
    panes: Sequence[Pane] | None = None,
) -> None:
    """Run until the user leaves. Without a client, give the `panes` that need no server."""
    require_terminal()
    shell = Shell(client, environment, settings or load_settings(), panes)
    app = ConsoleApp(shell)
    await app.run_async(mouse=False)
    if shell.failed_to_start:
        raise shell.failed_to_start
    if app.return_code:
        raise SystemExit(app.return_code)
