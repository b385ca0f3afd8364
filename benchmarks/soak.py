"""Kills servers under load, and checks what they promised: `python -m benchmarks.soak [--kills 200]`.

One server runs on SQLite, and then two on one PostgreSQL, with every commit synced. Again and again, a server
is killed with SIGKILL at a random moment of its work, and started anew. All the while these clients run, and
send a write again under the same key until it is answered:

- Two users stop NOVLO and release it, in turn. Two feeds send it orders. No order may be accepted that was
  sent after a stop was acknowledged and before its release was sent, and no order may be working then.
- A feed enters and cancels orders of ORBAM. In the end, exactly those that it has not cancelled must work.
- A user changes a limit, and a feed posts figures. Each acknowledged change must be in the log exactly once,
  and each acknowledged figure must be read back.
- A reader follows the log, and must get exactly what the log holds in the end. Its hash chain must be intact.

It stays on loopback, and kills no more after `--minutes`. It must not run across midnight in Frankfurt, which
deletes day orders. The exit status is 1 if a promise was broken, or if the time ran out.
"""

import argparse
import asyncio
import itertools
import random
import sys
import time
from collections import Counter
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from api_client import Client, OutcomeUnknown, Unreachable, new_key
from api_client.pretrade import PretradeApi
from backend.core.audit import verify
from backend.db.database import Database
from backend.demo.scenarios import find_scenario, install_scenario
from backend.wiring import create_backend
from benchmarks.forked_server import ForkedServer
from tests.support.arp import LIMIT
from tests.support.orders import act, add, add_trader
from tests.support.postgres import PostgresServer
from tests.support.world import FixedClock, SqliteFiles, World

ANSWERS_BEFORE_A_KILL = (5, 40)
PAUSE_SECONDS = 0.02
LAST_CHECKS_SECONDS = 180


class Soak:
    def __init__(self, world, server_count):
        self.world, self.chance = world, random.Random(1)
        self.servers = [ForkedServer(world.url) for _ in range(server_count)]
        self.answers = Counter()
        self.clients = {
            user: [Client(server.url, token=world[user].token, timeout=60) for server in self.servers]
            for user in ("alp1", "alp2", "ops1", "feed")
        }
        self.counts, self.faults, self.is_over = Counter(), [], False
        # The number of the stop that is acknowledged and whose release is not yet sent.
        self.stop_in_force = None
        self.working, self.expected_events, self.followed = set(), Counter(), []

    def require(self, condition, fault):
        if not condition:
            self.faults.append(fault)
            print(f"BROKEN: {fault}", flush=True)

    async def call(self, user, request):
        """`request` takes a client and a key. It goes to any server, until one answers."""
        key = new_key()
        while True:
            place = self.chance.randrange(len(self.servers))
            try:
                answer = await request(self.clients[user][place], key)
            except Unreachable as error:
                self.counts["writes cut off"] += isinstance(error, OutcomeUnknown)
                await asyncio.sleep(5 * PAUSE_SECONDS)
            else:
                self.answers[place] += 1
                return answer

    async def submit(self, user, **command):
        return await self.call(user, lambda client, key: client.submit(command, key=key))

    async def post_orders(self, items):
        self.counts["order actions"] += len(items)
        return await self.call("feed", lambda client, key: PretradeApi(client).post_orders(items, key=key))

    async def with_two_users(self, type, reason):
        request = await self.submit("alp1", type=type, member="NOVLO", reason=reason)
        self.stop_in_force = None
        await self.call("alp2", lambda client, key: client.approve(request.request_id, key=key))

    async def stop_and_release(self, number):
        await self.with_two_users("stop_member", f"Stop {number}")
        self.stop_in_force = number
        await asyncio.sleep(self.chance.uniform(0, 0.3))
        page = await self.call("ops1", lambda client, _: PretradeApi(client).orders(member="NOVLO"))
        self.require(not page.items, f"{len(page.items)} orders are working under stop {number}")
        await self.with_two_users("release_member", f"Release {number}")
        self.expected_events.update(["member_stopped", "member_released"])
        self.counts["stops"] += 1
        await asyncio.sleep(self.chance.uniform(0, 0.1))

    async def trade_against_stops(self, number):
        stop = self.stop_in_force
        verdicts = await self.post_orders([add() for _ in range(self.chance.choice([1, 20]))])
        if stop is not None and stop == self.stop_in_force:
            self.counts["orders sent under a stop"] += len(verdicts)
            self.require({each.reason for each in verdicts} == {"halted"}, f"stop {stop} let an order pass")
        else:
            self.counts["orders accepted between stops"] += sum(each.accepted for each in verdicts)

    async def trade_freely(self, number):
        ids = [f"{number}-{each}" for each in range(20)]
        entered = await self.post_orders([add(1, id, member="ORBAM") for id in ids])
        cancelled = await self.post_orders([act("cancel", id, member="ORBAM") for id in ids[1:]])
        refused = [each for each in entered + cancelled if not each.accepted]
        self.require(not refused, f"an order was lost or counted twice: {refused[:1]}")
        self.working.add(ids[0])

    async def change_a_limit(self, number):
        limit = LIMIT | {"member": "ORBAM", "amount": 1_000 * (number + 1)}
        await self.submit("alp1", type="set_arp_limit", **limit)
        self.expected_events["arp_limit_set"] += 1
        self.counts["changes of a limit"] += 1

    async def post_figures(self, number):
        items = [{"member": "KITPA", "total_margin": number}]
        await self.call("feed", lambda client, _: client.post_figures(items))
        member = await self.call("ops1", lambda client, _: client.member("KITPA"))
        self.require(member.values["TMR"] == number, f"the figure {number} was lost")
        self.counts["figures"] += 1

    async def repeat(self, step):
        for number in itertools.count():
            if self.is_over:
                return
            await step(number)
            await asyncio.sleep(PAUSE_SECONDS)

    async def follow(self, after):
        reader = self.clients["ops1"][0]
        async for event in reader.follow(
            after, on_restore=lambda _: self.require(False, "the log went back")
        ):
            self.followed.append(event)

    async def kill_and_restart(self):
        place = self.chance.randrange(len(self.servers))
        enough = self.answers[place] + self.chance.randint(*ANSWERS_BEFORE_A_KILL)
        server = self.servers[place]
        while self.answers[place] < enough and server.process.is_alive():
            await asyncio.sleep(self.chance.uniform(0, PAUSE_SECONDS))
        was_alive, log = server.process.is_alive(), server.kill()
        self.require(was_alive and "Traceback" not in log, f"a server failed: {log[-2_000:]}")
        server.start()
        self.counts["kills"] += 1
        if self.counts["kills"] % 20 == 0:
            print(f"{self.counts['kills']} kills", file=sys.stderr, flush=True)

    async def run(self, kills, deadline):
        house = self.world["ops1"]
        start = (await house.board()).last_seq
        steps = [self.stop_and_release, self.trade_freely, self.change_a_limit, self.post_figures]
        async with asyncio.TaskGroup() as tasks:
            following = tasks.create_task(self.follow(start))
            load = [tasks.create_task(self.repeat(step)) for step in steps + [self.trade_against_stops] * 2]
            while self.counts["kills"] < kills and time.monotonic() < deadline:
                await self.kill_and_restart()
            self.is_over = True
            await asyncio.wait(load)
            logged = await house.all_events(after=start)
            while len(self.followed) < len(logged):
                await asyncio.sleep(PAUSE_SECONDS)
            following.cancel()
        await self.check_the_end(logged)

    async def check_the_end(self, logged):
        working, orders = [], PretradeApi(self.world["ops1"])
        while items := (await orders.orders(member="ORBAM", offset=len(working))).items:
            working += [order.id for order in items]
        types = Counter(event.type for event in logged if event.type in self.expected_events)
        self.require(sorted(working) == sorted(self.working), "the working orders are not those acknowledged")
        self.require(types == self.expected_events, f"the log has {types}, not {self.expected_events}")
        self.require(self.followed[: len(logged)] == logged, "the reader did not get what the log holds")
        self.require(verify(self.world.backend.database).intact, "the hash chain is broken")
        self.require(self.counts["orders sent under a stop"], "no order tested a stop")
        self.counts["events"] = len(logged)

    def close(self):
        for server in self.servers:
            server.kill()


async def soak(name, url, server_count, options):
    with closing(Database(url)) as database:
        install_scenario(create_backend(database), find_scenario("blank"), 1)
    with closing(World(url, clock=FixedClock(datetime.now(UTC)))) as world:
        await add_trader(world, "ORBAM")
        began = time.monotonic()
        with closing(Soak(world, server_count)) as run:
            async with asyncio.timeout(options.minutes * 60 + LAST_CHECKS_SECONDS):
                await run.run(options.kills, began + options.minutes * 60)
    counts = ", ".join(f"{count:,} {what}" for what, count in sorted(run.counts.items()))
    print(f"{name}: {len(run.faults)} broken promises in {time.monotonic() - began:.0f} s; {counts}")
    return not run.faults and run.counts["kills"] == options.kills


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=200, help="on each database")
    parser.add_argument("--minutes", type=float, default=30, help="for each database, at most")
    parser.add_argument("--only", choices=["sqlite", "postgres"])
    options, passed = parser.parse_args(), []
    with ExitStack() as stack:
        if options.only != "postgres":
            url = SqliteFiles(Path(stack.enter_context(TemporaryDirectory()))).empty()
            passed.append(asyncio.run(soak("SQLite", url, 1, options)))
        if options.only != "sqlite":
            stack.callback((postgres := PostgresServer(durable=True)).stop)
            passed.append(asyncio.run(soak("PostgreSQL", postgres.empty(), 2, options)))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
