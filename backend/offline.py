"""The real backend in this process, on a throw-away database."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from backend.app import create_app
from backend.database import Database
from backend.demo.market import Market
from backend.demo.scenarios import Scenario, find_scenario, install_scenario
from backend.desk import Desk, system_clock
from backend.jobs import running
from backend.settings import Settings
from domain.calendar import Clock


class Offline:
    """Give `transport` to a client."""

    def __init__(self, desk: Desk, scenario: Scenario, seed: int) -> None:
        self.desk = desk
        self.app = create_app(desk)
        self.transport = httpx.ASGITransport(self.app)
        self.market = Market(desk, self.app, scenario, seed)


@asynccontextmanager
async def offline_backend(
    scenario: str | Scenario = "shift",
    *,
    seed: int = 1,
    clock: Clock = system_clock,
    settings: Settings | None = None,
    live: bool = True,
) -> AsyncIterator[Offline]:
    """With `live=False` nothing runs by itself: step the market and do the chores by hand."""
    chosen = find_scenario(scenario) if isinstance(scenario, str) else scenario
    async with AsyncExitStack() as stack:
        folder = stack.enter_context(TemporaryDirectory(prefix="riskdesk-", ignore_cleanup_errors=True))
        database = Database(f"sqlite:///{Path(folder, 'demo.db')}", durable=False)
        stack.callback(database.close)
        desk = Desk(database, settings, clock)
        install_scenario(desk, chosen, seed)
        offline = Offline(desk, chosen, seed)
        if live:
            await stack.enter_async_context(running(desk, [offline.market.run]))
        yield offline
