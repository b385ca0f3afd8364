"""The FIX gateway's speed, beside a relay on QuickFIX's Python binding that checks nothing.

The server, the relay under test, and this process, which is both trader and venue, talk over loopback.
The gateway's store and the server's database sync every commit, and the message log is on. Each order is
under a size, an interval and a book limit, a price collar, a value limit and a position limit.

Delay: orders go out singly, 200 a second. It is timed from the trader's write to the venue's read, and from
there to the trader's read of the acknowledgement. Nothing is subtracted for loopback itself.
Rate: at most 4,000 orders are unacknowledged. An order counts once its acknowledgement is back.
Stop: 10,000 orders rest. Times are from the answer to the second user's approval, to the venue's read.

With `--dictionary FILE`, the gateway also checks every message against that dictionary.
"""

import argparse
import asyncio
import statistics
import subprocess
import sys
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import psutil

from api_client import Client
from benchmarks.gateway.ends import Trader, Venue
from benchmarks.gateway.parts import measure_parts
from benchmarks.gateway.processes import LOOPBACK, GatewayProcess, logged_in
from tests.support.process import Server, environment

SINGLES, A_SECOND = 1_600, 200
ORDERS, WINDOW, CHUNK = 40_000, 4_000, 250
RESTING, STOPS = 10_000, 3
ROOMY = 10**9


async def measure_delay(trader: Trader, venue: Venue) -> str:
    first, sent, start = trader.sent, [], time.perf_counter()
    at_venue, at_trader = len(venue.arrivals), len(trader.arrivals)
    for number in range(SINGLES):
        await asyncio.sleep(start + number / A_SECOND - time.perf_counter())
        sent.append(time.perf_counter())
        trader.order(1)
    await trader.until(at_trader + trader.sent - first)
    there, back = venue.arrivals[at_venue:], trader.arrivals[at_trader:]
    return f"{_spread(sent, there)} for the order, and {_spread(there, back)} for its report"


def _spread(starts: list[float], ends: list[float]) -> str:
    # The first second warms the caches.
    times = [(end - start) * 1000 for start, end in zip(starts, ends, strict=True)][A_SECOND:]
    return f"{statistics.median(times):.2f} ms median, {statistics.quantiles(times, n=100)[98]:.2f} ms at p99"


async def measure_rate(trader: Trader, count: int) -> float:
    before, start = len(trader.arrivals), time.perf_counter()
    for sent in range(0, count, CHUNK):
        await trader.until(before + sent + CHUNK - WINDOW)
        trader.order(CHUNK)
    await trader.until(before + count)
    assert not trader.refusal, trader.refusal
    return count / (trader.arrivals[-1] - start)


async def measure_stop(first: Client, second: Client, trader: Trader, venue: Venue, resting: int) -> str:
    def approve(request_id: str) -> tuple[float, float]:
        """In a thread, so that reading the cancels does not make the answer seem later."""
        with httpx.Client(base_url=second.url, headers={"Authorization": f"Bearer {second.token}"}) as http:
            asked = time.perf_counter()
            http.post(f"/v1/requests/{request_id}/approve", json={}, timeout=60).raise_for_status()
            return asked, time.perf_counter()

    request = await first.submit({"type": "stop_member", "member": "NOVLO", "reason": "Benchmark"})
    before, reports = len(venue.arrivals), len(trader.arrivals)
    asked, answered = await asyncio.to_thread(approve, request.request_id)
    await trader.until(reports + resting)
    while (await first.member("NOVLO")).cancels_outstanding:
        await asyncio.sleep(0.05)
    proved = time.perf_counter()
    request = await first.submit({"type": "release_member", "member": "NOVLO", "reason": "Benchmark"})
    await second.approve(request.request_id)
    moments = (venue.arrivals[before], venue.arrivals[before + resting - 1], proved)
    text = "first cancel {:.1f} ms, last {:.0f} ms, all confirmed in Riskdesk {:.0f} ms"
    text = text.format(*((each - answered) * 1000 for each in moments))
    return f"{text}; the approval took {(answered - asked) * 1000:.0f} ms"


async def set_limits(operator: Client, house: Client) -> None:
    scope = {"member": "NOVLO", "product": "FESX", "account": "A"}
    tsl = {
        "set_by": "clearer",
        "participant": "NOVLO",
        "product_group": "INDEX_FUTURES",
        "tsl_type": "on_book",
    }
    product = {"product": "FESX", "product_group": "INDEX_FUTURES", "multiplier": "10", "currency": "EUR"}
    await house.submit({"type": "set_product", **product})
    for command in (
        {"type": "set_tsl", **tsl, "limit": 500},
        {"type": "set_book_limit", **scope, "volume": ROOMY, "delta_long": ROOMY},
        {"type": "set_interval_limit", **scope, "seconds": 1, "violation_threshold": 3, "max_lots": ROOMY},
        {
            "type": "set_order_limit",
            **scope,
            "collar_percent": "5",
            "max_value": str(ROOMY),
            "max_long": ROOMY,
        },
    ):
        await operator.submit(command)


async def post_prices(feed: Client) -> None:
    while True:
        await feed.request("POST", "/v1/prices", body={"items": [{"product": "FESX", "price": "5000"}]})
        await asyncio.sleep(5)


@asynccontextmanager
async def listening(end: Trader | Venue) -> AsyncIterator[int]:
    with closing(await asyncio.get_running_loop().create_server(lambda: end, LOOPBACK, 0)) as server:
        yield server.sockets[0].getsockname()[1]


async def measure_quickfix(folder: Path) -> None:
    trader, venue = Trader("NOVLO1", "RISKDESK"), Venue("VENUE", "ALPFR")
    async with listening(trader) as trader_port, listening(venue) as venue_port:
        command = [sys.executable, "-m", "benchmarks.gateway.quickfix_relay", folder, trader_port, venue_port]
        with subprocess.Popen(list(map(str, command)), env=environment(), stdin=subprocess.PIPE) as relay:
            try:
                await asyncio.wait_for(asyncio.gather(trader.logged_on.wait(), venue.logged_on.wait()), 30)
                print("QuickFIX relay, delay:", await measure_delay(trader, venue))
                print(f"QuickFIX relay, rate: {await measure_rate(trader, ORDERS):,.0f} orders a second")
            finally:
                relay.kill()


async def measure_gateway(folder: Path, dictionary: Path | None) -> None:
    trader, venue = Trader("NOVLO1", "RISKDESK"), Venue("VENUE", "ALPFR")
    async with AsyncExitStack() as stack:
        server = stack.enter_context(
            Server("--demo", "--scenario", "blank", "--db", f"sqlite:///{folder}/server.db")
        )
        first, second, house, feed, user = [
            await stack.enter_async_context(await logged_in(server.url, each))
            for each in ("alp1", "alp2", "ops1", "feed", "gateway")
        ]
        await set_limits(first, house)
        stack.callback(asyncio.create_task(post_prices(feed)).cancel)
        more = f'dictionary = "{dictionary.absolute()}"' if dictionary else ""
        gateway = GatewayProcess(
            folder, server.url, user.token, await stack.enter_async_context(listening(venue)), more
        )
        stack.callback(gateway.kill)
        await asyncio.wait_for(venue.logged_on.wait(), 30)
        await asyncio.get_running_loop().create_connection(lambda: trader, LOOPBACK, gateway.port)
        trader.log_on()
        await trader.logged_on.wait()

        print("Gateway, delay:", await measure_delay(trader, venue))
        print("Its parts, as medians:", await measure_parts(folder, server.url, user.token))
        print(f"Gateway, stop of {SINGLES:,}:", await measure_stop(first, second, trader, venue, SINGLES))
        for _ in range(STOPS):
            await measure_rate(trader, RESTING)
            print(f"Gateway, stop of {RESTING:,}:", await measure_stop(first, second, trader, venue, RESTING))
        processes = [psutil.Process(pid) for pid in (gateway.process.pid, server.process.pid, None)]
        before = [sum(each.cpu_times()[:2]) for each in processes]
        print(f"Gateway, rate: {await measure_rate(trader, ORDERS):,.0f} orders a second")
        used = [
            (sum(each.cpu_times()[:2]) - was) / ORDERS * 1e6
            for each, was in zip(processes, before, strict=True)
        ]
        print("CPU for each order: gateway {:.0f} µs, server {:.0f} µs, both ends {:.0f} µs".format(*used))
        print(f"Gateway, memory with {ORDERS:,} open orders: {processes[0].memory_info().rss / 1e6:.0f} MB")
        assert not gateway.errors(), gateway.errors()[:5]


async def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--dictionary", type=Path)
    dictionary = parser.parse_args().dictionary
    with TemporaryDirectory(prefix="riskdesk-") as folder:
        await measure_quickfix(Path(folder))
        await measure_gateway(Path(folder), dictionary)


if __name__ == "__main__":
    asyncio.run(main())
