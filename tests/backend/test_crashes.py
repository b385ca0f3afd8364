"""Real servers, killed under writes, with a reader that follows throughout."""

import asyncio
import itertools
import random
from datetime import UTC, datetime

from api_client import Client, Unreachable
from backend.core.audit import verify
from tests.support.arp import LIMIT
from tests.support.process import Server
from tests.support.world import FixedClock

KILLS = 3


def commands_of(member):
    """A stop is many writes in one: the member, its history, the halt, alerts and two legal messages."""
    for round in itertools.count(1):
        yield {"type": "stop_member", "member": member, "reason": f"stop {round}"}
        yield {"type": "set_arp_limit", **LIMIT, "member": member, "amount": round * 1_000}
        yield {"type": "release_member", "member": member, "reason": f"release {round}"}


class Writer:
    def __init__(self, member):
        self.member, self.commands, self.acknowledged = member, commands_of(member), []
        self.unsettled = next(self.commands)

    async def send(self, client):
        await client.submit(self.unsettled, key=f"{self.member} {len(self.acknowledged)}")
        self.acknowledged.append(self.unsettled)
        self.unsettled = next(self.commands)

    async def write_until_the_server_dies(self, client, after_each):
        try:
            for _ in range(1_000):
                await self.send(client)
                after_each()
        except Unreachable:
            return
        raise AssertionError("the server was never killed")

    def expected_events(self):
        effects = {
            "stop_member": ["member_stopped", "member_halted", "legal_message", "legal_message"],
            "set_arp_limit": ["arp_limit_set"],
            "release_member": ["member_released", "member_resumed", "legal_message", "legal_message"],
        }
        return [type for command in self.acknowledged for type in effects[command["type"]]]


async def test_a_killed_server_loses_nothing_acknowledged_and_a_reader_misses_nothing(
    make_world, monkeypatch
):
    monkeypatch.setattr("api_client.client.RETRY_SECONDS", 0.05)
    world = make_world(clock=FixedClock(datetime.now(UTC)))
    await world["ops1"].do("set_maximum", member="ALPFR", for_privilege="stop_release", level=3)
    await world["ops1"].do("set_user", user="alp1", roles=["risk_manager"], levels={"stop_release": 3})
    start = (await world["ops1"].board()).last_seq
    writers, chance, followed = [Writer("NOVLO"), Writer("ORBAM")], random.Random(4), asyncio.Queue()
    server = Server("--db", world.url)
    client, reader = (Client(server.url, token=world[user].token, timeout=60) for user in ("alp1", "ops1"))

    async def follow():
        async for event in reader.follow(start):
            followed.put_nowait(event)

    following = asyncio.create_task(follow())
    try:
        for _ in range(KILLS):
            countdown = itertools.count(chance.randint(3, 20), -1)

            def kill_soon(countdown=countdown, process=server.process):
                if next(countdown) == 0:
                    asyncio.get_running_loop().call_later(chance.uniform(0, 0.02), process.kill)

            await asyncio.gather(
                *(writer.write_until_the_server_dies(client, kill_soon) for writer in writers)
            )
            server.kill()
            server = Server("--db", world.url, port=server.port)
        for writer in writers:
            await writer.send(client)
        logged = await world["ops1"].all_events(after=start)
        assert [await asyncio.wait_for(followed.get(), 60) for _ in logged] == logged
    finally:
        following.cancel()
        server.kill()

    assert [event.seq for event in logged] == list(range(start + 1, start + 1 + len(logged)))
    for writer in writers:
        own = [
            event.type for event in logged if event.member == writer.member and event.type != "orders_deleted"
        ]
        assert own == writer.expected_events()
        member = await world["ops1"].member(writer.member)
        assert (member.status == "HALT") == (writer.acknowledged[-1]["type"] != "release_member")
        assert (
            member.limits[0].amount
            == [each["amount"] for each in writer.acknowledged if "amount" in each][-1]
        )
    assert verify(world.backend.database).intact
