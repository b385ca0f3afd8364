"""The service under load: `riskdesk serve` on `large`, durable, with 50 readers long-polling the event log.

Breach latency runs from just before a figure is posted until a reader holds the `limit_breached` event, and
every one of the 50 readers counts, for each of 200 breaches. Figures are posted in batches of 1,000 over all
480 members for ten seconds, on two connections, with the readers still attached. Server and load share the
machine, on loopback.

With `--postgres`, two servers share a PostgreSQL: figures go to one, and half the readers are on the other.
"""

import argparse
import asyncio
import json
import statistics
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from api_client import Client
from backend.demo import large, margins
from benchmarks.large import large_database, on_postgres
from tests.support.process import Server

READERS, BREACHES, BATCH, FEED_SECONDS = 50, 200, 1_000, 10
LIMIT = {"maintainer": "ALPFR", "member": "NOVLO", "risk_type": "NDM", "level": 1}


class Reader:
    """Speaks just enough HTTP, because 50 full clients in one process would measure that process."""

    def __init__(
        self, port: int, token: str, after: int, arrivals: "asyncio.Queue[tuple[str, float]]"
    ) -> None:
        self.port, self.token, self.after, self.arrivals = port, token, after, arrivals

    async def follow(self) -> None:
        incoming, outgoing = await asyncio.open_connection("127.0.0.1", self.port)
        try:
            while True:
                request = f"GET /v1/events?after={self.after}&wait=2 HTTP/1.1\r\nHost: localhost\r\n"
                outgoing.write(f"{request}Authorization: Bearer {self.token}\r\n\r\n".encode())
                head = (await incoming.readuntil(b"\r\n\r\n")).lower()
                length = int(head.partition(b"content-length:")[2].split()[0])
                page = json.loads(await incoming.readexactly(length))
                self.after = page["next"]
                for event in page["items"]:
                    self.arrivals.put_nowait((event["type"], time.perf_counter()))
        finally:
            outgoing.close()


async def arrivals_of(type: str, arrivals: "asyncio.Queue[tuple[str, float]]") -> list[float]:
    times: list[float] = []
    async with asyncio.timeout(30):
        while len(times) < READERS:
            arrived, at = await arrivals.get()
            if arrived == type:
                times.append(at)
    return times


async def breach_latencies(
    feed: Client, house: Client, arrivals: "asyncio.Queue[tuple[str, float]]"
) -> list[float]:
    latencies = []
    for _ in range(BREACHES):
        began = time.perf_counter()
        await feed.post_figures([{"member": "NOVLO", "initial_margin": 10**9}])
        latencies += [1000 * (at - began) for at in await arrivals_of("limit_breached", arrivals)]
        await house.submit({"type": "release_arp_limit", "reason": "Benchmark", **LIMIT})
        await arrivals_of("limit_released", arrivals)
        await asyncio.sleep(0.1)
    return latencies


async def figures_a_second(feed: Client) -> float:
    members = (large.EVERYONE * 3)[:BATCH]
    batches = [margins.batch(margins.calm, 1, members, second)["items"] for second in range(10)]
    began, posted = time.perf_counter(), 0

    async def post() -> None:
        nonlocal posted
        while time.perf_counter() - began < FEED_SECONDS:
            taken = await feed.post_figures(batches[posted // BATCH % len(batches)])
            posted += taken.accepted

    await asyncio.gather(post(), post())
    return posted / (time.perf_counter() - began)


async def measure(servers: list[Server]) -> None:
    clients = {user: Client(servers[0].url, timeout=60) for user in ("feed", "ops1", "alp1", "nov1")}
    tokens = {user: (await client.login(user, "demo")).token for user, client in clients.items()}
    after = (await clients["ops1"].events(latest=True, limit=1)).next
    arrivals: asyncio.Queue[tuple[str, float]] = asyncio.Queue()
    readers = [
        asyncio.create_task(
            Reader(
                servers[index % len(servers)].port,
                tokens[("ops1", "alp1", "nov1")[index % 3]],
                after,
                arrivals,
            ).follow()
        )
        for index in range(READERS)
    ]
    await asyncio.sleep(1)
    latencies = await breach_latencies(clients["feed"], clients["ops1"], arrivals)
    rate = await figures_a_second(clients["feed"])
    for reader in readers:
        reader.cancel()
    for client in clients.values():
        await client.close()
    cuts = statistics.quantiles(latencies, n=100)
    print("| Measure | Result | Target |\n|---|---|---|")
    print(f"| Breach posted to event received, median | {cuts[49]:.0f} ms | |")
    print(f"| The same at p99, of {len(latencies):,} deliveries | {cuts[98]:.0f} ms | 100 ms |")
    print(f"| Member figures a second | {rate:,.0f} | 10,000 |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true")
    postgres = parser.parse_args().postgres
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        url = large_database(folder)
        if postgres:
            url = stack.enter_context(on_postgres(folder))
        servers = [stack.enter_context(Server("--db", url)) for _ in range(2 if postgres else 1)]
        asyncio.run(measure(servers))


if __name__ == "__main__":
    main()
