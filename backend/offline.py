"""The real backend in this process, on a throw-away database."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from backend.app import create_app
from backend.core.backend import Backend
from backend.core.jobs import running
from backend.core.settings import Settings
from backend.db.database import Database
from backend.demo.market import Market
from backend.demo.scenarios import Scenario, find_scenario, install_scenario
from backend.wiring import create_backend
from domain.calendar import Clock


class Offline:
    """Give `transport` to a client."""

    def __init__(self, backend: Backend, scenario: Scenario, seed: int) -> None:
        self.backend, self.scenario = backend, scenario
        self.app = create_app(backend)
        self.transport = httpx.ASGITransport(self.app)
        self.market = Market(backend, self.app, scenario.steps, seed)


@asynccontextmanager
async def offline_backend(
    scenario: str | Scenario = "shift",
    *,
    seed: int = 1,
    clock: Clock | None = None,
    settings: Settings | None = None,
    live: bool = True,
) -> AsyncIterator[Offline]:
    """With `live=False` nothing runs by itself: step the market and run the periodic jobs by hand."""
    chosen = find_scenario(scenario) if isinstance(scenario, str) else scenario
    async with AsyncExitStack() as stack:
        folder = stack.enter_context(TemporaryDirectory(prefix="riskdesk-", ignore_cleanup_errors=True))
        database = Database(f"sqlite:///{Path(folder, 'demo.db')}", durable=False)
        stack.callback(database.close)
        backend = create_backend(database, settings, clock)
        install_scenario(backend, chosen, seed)
        offline = Offline(backend, chosen, seed)
        if live:
            await stack.enter_async_context(running(backend, [offline.market.run, *chosen.services]))
        yield offline
