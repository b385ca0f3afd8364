"""The console on a backend in its own process, as `demo` and `open` run it."""

import asyncio
import logging
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from typing import TYPE_CHECKING

import httpx
from pydantic import BaseModel

from api_client import Client, Refused
from console.run import put_off_collecting_garbage, run_console
from console.shell.environment import DEMO_PASSWORD, Environment
from console.shell.settings import Settings
from domain.errors import Invalid

if TYPE_CHECKING:
    from backend.demo.scenarios import Scenario


def play(
    scenario: "str | Scenario",
    user: str,
    settings: Settings,
    *,
    read_only: bool,
    name: str = "demo",
    seed: int = 1,
    speed: int = 1,
) -> None:
    put_off_collecting_garbage()
    # FastAPI would build the models of OpenAPI as it is imported, and a console never needs them.
    BaseModel.model_config["defer_build"] = True
    # It would also import the whole of Pydantic 1, only to see that no model is of that version.
    sys.modules.setdefault("pydantic.v1", None)  # type: ignore[arg-type]
    from backend.offline import offline_backend

    async def run() -> None:
        # Without a terminal the console does not open, but the problems of a folder are still worth naming.
        async with (
            offline_backend(scenario, seed=seed, live=sys.stdout.isatty()) as offline,
            Client(transport=offline.transport, read_only=read_only) as client,
            _fix_demo(offline.transport, seed) if scenario == "fix" else nullcontext(),
        ):
            try:
                await client.login(user, DEMO_PASSWORD)
            except Refused:
                known = "alp1, nov1 or ops1" if isinstance(scenario, str) else "ops1 or ops2"
                raise Invalid("unknown_user", f"The demo has no user {user}. Try {known}.") from None
            offline.market.speed = speed
            market = offline.market if offline.market.steps else None
            await run_console(
                client, Environment(name, read_only=read_only, demo=True, market=market), settings
            )

    asyncio.run(run())


@asynccontextmanager
async def _fix_demo(transport: httpx.AsyncBaseTransport, seed: int) -> AsyncIterator[None]:
    from api_client.lean_client import LeanClient
    from gateway.demo.run import running_demo

    # Its warnings would be printed across the console, which shows them in its own way.
    logging.getLogger("riskdesk.gateway").addHandler(logging.NullHandler())
    async with LeanClient(transport=transport) as server, running_demo(server, seed):
        yield
