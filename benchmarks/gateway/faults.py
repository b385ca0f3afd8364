"""Kills the gateway and the server with SIGKILL, and cuts either FIX connection, at random under flow.

Stops and releases come in between. Afterwards the venue's book, the trader's view and Riskdesk's must agree,
no request may have reached the venue twice, and none from after a stop at all. The seed fixes the choices,
but not the timing. Arguments: the seed (1) and the seconds of flow (60).
"""

import asyncio
import sys
import time
from collections import Counter
from contextlib import AsyncExitStack
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from api_client import Client
from benchmarks.gateway.processes import LOOPBACK, GatewayProcess, free_port, logged_in
from gateway.fix.acceptor import Acceptor, listen
from gateway.fix.clock import Repeating
from gateway.fix.connection import Engine
from gateway.fix.initiator import dial_tcp, keep_connected
from gateway.fix.store import Store
from tests.gateway.support.market import Market
from tests.support.process import Server

FAULTS = ("gateway", "server", "venue", "client", "stop")
SETTLE_SECONDS = 60


async def main(seed: int = 1, seconds: int = 60) -> None:
    random, engine, done = Random(seed), Engine(Store(None)), Counter()
    market = Market(engine, Random(seed))
    async with AsyncExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="riskdesk-")))
        arguments = ("--demo", "--scenario", "blank", "--db", f"sqlite:///{folder}/server.db")
        start_server = partial(Server, *arguments, port=free_port())
        server = start_server()
        stack.callback(lambda: server.kill())
        first, second, user = [
            await stack.enter_async_context(await logged_in(server.url, each))
            for each in ("alp1", "alp2", "gateway")
        ]
        listener = listen(LOOPBACK, 0)
        gateway = GatewayProcess(folder, server.url, user.token, listener.getsockname()[1])
        stack.callback(gateway.kill)
        for work in (
            Acceptor(engine, [market.venue.session]).serve(listener),
            keep_connected(market.trader.session, dial_tcp(LOOPBACK, gateway.port), 0.2),
        ):
            stack.callback(asyncio.create_task(work).cancel)

        flow, end = Repeating(engine.clock, 0.005, market.act), time.monotonic() + seconds
        while time.monotonic() < end:
            # Most faults wait for the flow, or on a slow machine they would all strike during a start.
            if random.random() < 0.8:
                await _until_flowing(market)
            await asyncio.sleep(random.uniform(0, 1.5))
            fault = random.choice(FAULTS)
            done[fault] += 1
            if fault == "gateway":
                gateway.kill()
                gateway.start()
            elif fault == "server":
                server.kill()
                server = await asyncio.to_thread(start_server)
            elif fault == "stop" and not market.stopped:
                await market.stop(first, second)
            elif fault != "stop" and (
                link := (market.venue if fault == "venue" else market.trader).session.link
            ):
                link.connection.abort("cut")
            if market.stopped and fault != "stop" and random.random() < 0.5:
                flow.cancel()
                await _agreement(market, first)
                await market.release_when_answered(first, second)
                flow = Repeating(engine.clock, 0.005, market.act)
        flow.cancel()
        await _agreement(market, first)
        if not market.stopped:
            await market.stop(first, second)
        await _agreement(market, first)
        assert market.venue.done and not market.venue.book
        assert not gateway.errors(), gateway.errors()[:5]
    print(f"Seed {seed}: all agree after {market.venue.received.total():,} requests and {dict(done)}")


async def _until_flowing(market: Market) -> None:
    await asyncio.sleep(0.1)
    async with asyncio.timeout(SETTLE_SECONDS):
        while not (market.trader.session.logged_on and market.venue.session.logged_on):
            await asyncio.sleep(0.05)


async def _agreement(market: Market, operator: Client) -> None:
    end = time.monotonic() + SETTLE_SECONDS
    while True:
        market.venue.work(100_000)
        await asyncio.sleep(0.3)
        try:
            return await market.check(operator)
        except AssertionError:
            if time.monotonic() > end:
                raise


if __name__ == "__main__":
    asyncio.run(main(*map(int, sys.argv[1:])))
