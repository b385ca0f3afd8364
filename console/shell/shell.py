"""The running console as panes, dialogs and actions see it."""

import asyncio
from collections.abc import Awaitable, Sequence

from api_client.client import Client
from api_client.errors import RiskdeskError
from console.shell.environment import Environment
from console.shell.initial_data import InitialData
from console.shell.keys import Keys
from console.shell.panes import Pane, find_panes, load_actions
from console.shell.settings import Settings
from console.shell.sync import ServerSync
from console.shell.workspace import Workspace
from domain.errors import Forbidden


class Shell(Workspace):
    def __init__(
        self,
        client: Client | None,
        environment: Environment,
        settings: Settings,
        panes: Sequence[Pane] | None = None,
    ) -> None:
        super().__init__(environment, settings, panes or find_panes(), has_server=client is not None)
        self.sync = ServerSync(self, client) if client else None
        self.keys = Keys(self, self.sync)
        # The request for the first screen's data, if it was sent before the app started.
        self.initial_data: Awaitable[InitialData] | None = None
        self.failed_to_start: RiskdeskError | None = None

    @property
    def client(self) -> Client:
        if self.sync is None:
            raise Forbidden("no_server", "This needs a server, and the console was opened on files.")
        return self.sync.client

    def start(self) -> None:
        load_actions("console.actions")
        if self.sync:
            self.starting = self.tasks.spawn(self._connect(self.sync))
        else:
            self.show_pane(self.pane)

    async def _connect(self, sync: ServerSync) -> None:
        try:
            await sync.start(self.initial_data)
        except RiskdeskError as error:
            self.failed_to_start = error
            self.host.exit()
        self.initial_data = None

    async def refresh(self) -> None:
        """Fetch the board and the view again, as after a command."""
        if self.sync:
            await self.sync.catch_up()
        if self.view:
            self.view.reload()
            await asyncio.wait(
                [self.view.loader.task] if self.view.loader.task else [], timeout=self.delays.timeout
            )
