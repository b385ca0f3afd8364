"""A gateway between the simulated venue and the scripted trader, all on loopback."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from api_client.lean_client import LeanClient
from domain.errors import Invalid
from gateway.demo.trader import ScriptedTrader
from gateway.demo.venue import SimulatedVenue
from gateway.fix.acceptor import Acceptor, listen
from gateway.fix.clock import Repeating
from gateway.fix.connection import Engine
from gateway.fix.initiator import dial_tcp, keep_connected
from gateway.fix.session import Session
from gateway.fix.settings import SessionSettings
from gateway.fix.store import Store
from gateway.loading import load
from gateway.process import running

LOOPBACK = "127.0.0.1"
RESTING_ORDERS = 300
STEP_SECONDS = 0.1
# The venue is slow on purpose: the confirmations of a stop take three seconds, and can be watched.
VENUE_REQUESTS_A_STEP = 10
_CONFIG = """
store = "gateway.db"
listen = {{ port = 0, comp_id = "RISKDESK" }}
venue = {{ port = {venue_port}, comp_id = "ALPFR", target_comp_id = "VENUE" }}
monitor = {{ port = 0 }}
clients = [
    {{ comp_id = "NOVLO1", member = "NOVLO" }},
    {{ comp_id = "NOVLO2", member = "NOVLO", trader = "TRD002" }},
]
"""


@asynccontextmanager
async def running_demo(server: LeanClient, seed: int = 1) -> AsyncIterator[None]:
    """The session NOVLO2 is left free, for a FIX client of the user's own."""
    if not (await server.health()).demo:
        raise Invalid(
            "usage", "--demo sends invented orders, and so needs a server started with `serve --demo`."
        )
    if not server.token:
        await server.login("gateway", "demo")
    async with AsyncExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="riskdesk-gateway-")))
        engine = Engine(stack.enter_context(closing(Store(None))))
        sessions = [
            stack.enter_context(closing(Session(engine, settings)))
            for settings in (
                SessionSettings("VENUE", "ALPFR"),
                SessionSettings("NOVLO1", "RISKDESK", initiator=True),
            )
        ]
        script = Script(
            SimulatedVenue(sessions[0]),
            ScriptedTrader(sessions[1], "TRD001", Random(seed)),
            Random(seed),
        )
        listener = stack.enter_context(listen(LOOPBACK, 0))
        (folder / "gateway.toml").write_text(_CONFIG.format(venue_port=listener.getsockname()[1]))
        stack.callback(asyncio.create_task(Acceptor(engine, sessions[:1]).serve(listener)).cancel)
        port = await stack.enter_async_context(running(load(folder / "gateway.toml"), server))
        stack.callback(
            asyncio.create_task(keep_connected(sessions[1], dial_tcp(LOOPBACK, port or 0), 1)).cancel
        )
        stack.callback(Repeating(engine.clock, STEP_SECONDS, script.step).cancel)
        yield


class Script:
    """The trader keeps 300 orders resting, and moves them. Once refused, it tries one order a second."""

    def __init__(self, venue: SimulatedVenue, trader: ScriptedTrader, random: Random) -> None:
        self._venue, self._trader, self._random = venue, trader, random
        self._steps = 0

    def step(self) -> None:
        venue, trader, random = self._venue, self._trader, self._random
        self._steps += 1
        each_second = self._steps % round(1 / STEP_SECONDS) == 0
        venue.work(VENUE_REQUESTS_A_STEP)
        if (
            each_second
            and (fillable := [order for order in venue.book.values() if order.leaves > 1])
            and not venue.queue
        ):
            venue.fill(random.choice(fillable), 1)
        if not trader.session.logged_on or trader.unanswered:
            return
        missing = RESTING_ORDERS - len(trader.orders)
        for _ in range(min(missing, each_second if trader.last_refused else 100)):
            trader.add(random.randint(5, 20))
        if not missing:
            order = random.choice(list(trader.orders.values()))
            trader.replace(order, order.filled + random.randint(5, 20))
