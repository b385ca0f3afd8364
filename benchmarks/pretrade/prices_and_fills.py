import json
import time
from collections.abc import Iterator
from random import Random
from typing import Any

import httpx
import psutil

from benchmarks.pretrade.flow import BATCH

PRICE_BATCHES, INSTRUMENTS = 100, 10_000
ROUNDS, BATCHES_EACH_ROUND = 4, 100
ORDER = {"member": "NOVLO", "trader": "TRD001", "product": "FESX", "account": "A1", "side": "buy"}


def _price_rate(feed: httpx.Client) -> float:
    random = Random(1)

    def body(seq: int) -> bytes:
        items = [
            {"product": "OESX", "contract": f"C{number}", "price": f"{random.uniform(1, 900):.2f}"}
            for number in random.sample(range(INSTRUMENTS), BATCH)
        ]
        return json.dumps({"items": items, "group": "OPTIONS", "seq": seq}).encode()

    bodies = list(map(body, range(PRICE_BATCHES)))
    began = time.perf_counter()
    taken = sum(feed.post("/v1/prices", content=each).json()["taken"] for each in bodies)
    return float(taken / (time.perf_counter() - began))


def _trade(feed: httpx.Client, batch: int) -> None:
    """Each order is added, and filled in three parts."""
    items: list[dict[str, Any]] = []
    for id in (f"F{batch}-{number}" for number in range(BATCH // 4)):
        items.append({"action": "add", "id": id, "quantity": 3, **ORDER})
        items += [{"action": "fill", "id": id, "quantity": 1, "exec_id": f"{id}-{part}"} for part in "abc"]
    assert (
        b'"accepted":false' not in feed.post("/v1/orders", json={"items": items}).raise_for_status().content
    )


def rows(feed: httpx.Client, server_pid: int) -> Iterator[tuple[str, str, str]]:
    yield f"Prices of {INSTRUMENTS:,} contracts", f"{_price_rate(feed):,.0f} a second", "20,000"
    memory = []
    for round in range(ROUNDS):
        for batch in range(BATCHES_EACH_ROUND):
            _trade(feed, round * BATCHES_EACH_ROUND + batch)
        memory.append(f"{psutil.Process(server_pid).memory_info().rss / 1e6:.0f}")
    fills = BATCHES_EACH_ROUND * BATCH * 3 // 4
    yield f"The server's memory after each {fills:,} fills", f"{', '.join(memory)} MB", "level"
