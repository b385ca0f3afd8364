"""The waits that an order's delay is made of, each measured alone at the same pace."""

import asyncio
import statistics
import time
from collections.abc import Awaitable, Callable
from contextlib import closing
from pathlib import Path

from msgspec import json

from api_client import new_key
from api_client.lean_client import LeanClient
from gateway.fix.store import Store
from tests.support.orders import add

SAMPLES, PAUSE_SECONDS = 300, 0.003


async def _median_ms(work: Callable[[], Awaitable[None]]) -> float:
    times = []
    for _ in range(SAMPLES):
        await asyncio.sleep(PAUSE_SECONDS)
        start = time.perf_counter()
        await work()
        times.append(time.perf_counter() - start)
    return statistics.median(times) * 1000


async def measure_parts(folder: Path, url: str, token: str) -> str:
    async def commit() -> None:
        store.set_value("probe", new_key())
        store.commit()

    async def check() -> None:
        [verdict] = await client.post_batch(json.encode([add(price="5000")]), new_key())
        assert verdict.accepted, verdict

    with closing(Store(folder / "probe.db")) as store:
        async with LeanClient(url, token=token) as client:
            medians = await _median_ms(commit), await _median_ms(check)
    return "a commit {:.2f} ms, the server's answer to one add {:.2f} ms".format(*medians)
