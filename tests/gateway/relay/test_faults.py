"""Random flow, with kills of the gateway, the server and either connection at random points, and stops.

`python -m benchmarks.gateway.faults` does the same to real processes.
"""

import asyncio
import os
from random import Random

import pytest

from gateway.fix.acceptor import Acceptor
from gateway.fix.connection import Engine
from gateway.fix.initiator import keep_connected
from gateway.fix.store import Store
from tests.gateway.support.market import Market
from tests.gateway.support.rig import Rig
from tests.gateway.support.wire import join

SEEDS = range(int(os.environ.get("FUZZ_EXAMPLES", "2")))
STEPS = 250


@pytest.mark.parametrize("seed", SEEDS)
async def test_all_three_books_agree_after_any_faults(world, tmp_path, seed, caplog):
    random, rig, servers = Random(seed), Rig(world, tmp_path), []
    engine = Engine(Store(None), rig.clock)
    market = Market(engine, random)
    acceptor, pipes = Acceptor(engine, [market.venue.session]), {}

    async def dial_venue(connection):
        pipes["venue"] = join(connection, acceptor.admit("127.0.0.1").connection)

    async def dial_gateway(connection):
        if not rig.gateway:
            raise ConnectionRefusedError(111, "")
        pipes["client"] = join(connection, rig.gateway.acceptor.admit("127.0.0.1").connection)

    async def mend():
        if not rig.gateway:
            rig.launch(dial_venue)
        if rig.network.down or rig.network.lose_answers:
            servers.append(world.second_server())
            await rig.set_network(world=servers[-1], down=False, lose_answers=False)

    rig.launch(dial_venue)
    trading = asyncio.create_task(keep_connected(market.trader.session, dial_gateway, 0.3))
    for _ in range(STEPS):
        market.act()
        # A fault then strikes somewhere between a message's arrival, its commit and its answer.
        for _ in range(random.randrange(12)):
            await asyncio.sleep(0)
        if random.random() < 0.3:
            await rig.settle()
            market.act()
            for _ in range(random.randrange(4)):
                await asyncio.sleep(0)
        match random.randrange(70):
            case 0 | 1:
                await rig.kill()
            case 2:
                await rig.set_network(down=True)
            case 3:
                rig.network.lose_answers = True
            case 4 | 5 | 6 | 7 if pipes:
                random.choice(pipes[random.choice(sorted(pipes))]).abort()
            case 8 if not market.stopped:
                await market.stop(world["alp1"], world["alp2"])
            case 9 | 10 | 11 | 12 | 13 if market.stopped:
                await mend()
                await rig.wait(2)
                await mend()
                await market.release_when_answered(world["alp1"], world["alp2"])
            case number if number > 50:
                await mend()
        await rig.wait(random.choice([0, 0, 0.1, 0.4]))

    for stop in (False, True):
        if stop and not market.stopped:
            await market.stop(world["alp1"], world["alp2"])
        await mend()
        for _ in range(14):
            market.venue.work(10_000)
            await rig.wait(0.5)
            await rig.set_network()
        await market.check(world["alp1"])
        assert rig.gateway.link.unbooked == 0
    assert not market.venue.book and len(market.venue.done) > 30
    assert [each.getMessage() for each in caplog.records if each.levelname == "ERROR"] == []
    trading.cancel()
    await rig.kill()
    for server in servers:
        server.close()
