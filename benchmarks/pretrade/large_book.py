import asyncio
import gc
import json
import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import httpx

from backend.core.tokens import issue_token
from backend.db.database import Database
from backend.demo import large
from backend.demo.scenarios import find_scenario
from backend.features.pretrade import compaction, store
from backend.features.pretrade.archive import archive_ended_orders
from backend.features.pretrade.day_end import finish_day_end
from backend.features.pretrade.journal import Journal
from backend.offline import Offline
from backend.wiring import create_backend
from benchmarks.large import large_database
from benchmarks.pretrade.flow import Flow
from benchmarks.stops.api import Api
from domain.base import MAX_BATCH
from domain.calendar import add_business_days, business_day
from tests.support.process import Server

ORDERS, PROBE_SECONDS = 200_000, 0.02
# This member holds half of all orders.
BIG, SMALL = large.EVERYONE[-1], large.EVERYONE[-2]


class _Installation:
    """A backend in this process, so that its clock can be moved."""

    def __init__(self, url: str) -> None:
        self.ahead = timedelta()
        self.backend = create_backend(Database(url), clock=lambda: datetime.now(UTC) + self.ahead)
        self.transport = Offline(self.backend, find_scenario("large"), 1).transport
        self.tokens = {user: self._token(user) for user in ("ops1", "ops2", "feed")}

    def _token(self, user: str) -> str:
        with self.backend.writing() as tx:
            return issue_token(tx, user, timedelta(days=30))[0]

    def post(self, user: str, path: str, body: Any) -> Any:
        async def send() -> httpx.Response:
            async with httpx.AsyncClient(transport=self.transport, base_url="http://offline") as client:
                return await client.post(path, content=content, headers=headers)

        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        headers = {"Authorization": f"Bearer {self.tokens[user]}", "Content-Type": "application/json"}
        return asyncio.run(send()).raise_for_status().content

    def longest_wait(self, work: Callable[[], object]) -> str:
        waits = []
        with ThreadPoolExecutor(1) as pool:
            working = pool.submit(work)
            while not (waits and working.done()):
                began = time.perf_counter()
                with self.backend.database.write_lock.expecting_urgent(), self.backend.writing():
                    waits.append(time.perf_counter() - began)
                time.sleep(PROBE_SECONDS)
            working.result()
        return (
            f"{max(waits) * 1000:,.0f} ms at worst of {len(waits):,}, {median(waits) * 1000:,.0f} ms median"
        )


def _stop_after_a_restart(url: str, tokens: dict[str, str], member: str) -> str:
    with Server("--db", url) as server:
        asking, approving = (Api(server.url, user, tokens[user]) for user in ("ops1", "ops2"))
        listening = time.perf_counter()
        asking.get("/healthz")
        began = time.perf_counter()
        asked = asking.do("stop_member", member=member, reason="Benchmark")
        done = approving.post(f"/v1/requests/{asked['request_id']}/approve", {})
        taken = time.perf_counter() - began
    named = sum(len(each["detail"].get("order_ids", ())) for each in done["events"])
    health = f"{(began - listening) * 1000:,.0f} ms for health"
    return f"{taken * 1000:,.0f} ms, naming {named:,} orders, after {health}"


def rows() -> Iterator[tuple[str, str, str]]:
    with TemporaryDirectory() as folder:
        own = _Installation(large_database(Path(folder)))
        with closing(own.backend.database):
            yield from _jobs(own)


def _jobs(own: _Installation) -> Iterator[tuple[str, str, str]]:
    backend = own.backend
    with backend.writing() as tx:
        for table in store.TABLES.values():
            tx.execute(table.delete())
        tx.touch(store.LIMITS)
    flows = Flow("B", [BIG]), Flow("W", large.EVERYONE[:-1])
    bodies = [
        body for flow in flows for body in flow.bodies(ORDERS // 2 // MAX_BATCH, MAX_BATCH, adding=True)
    ]
    prices = [{"product": "OESX", "contract": f"C{number}", "price": number} for number in range(MAX_BATCH)]
    limit = {"type": "set_order_limit", "member": BIG, "product": "FESX", "max_long": 10**9}
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)

    def end_day() -> None:
        following = add_business_days(business_day(datetime.now(UTC)), 1)
        own.ahead = following - datetime.now(UTC).date()
        with backend.writing(urgent=False):
            pass
        finish_day_end(backend)

    jobs: dict[str, Callable[[], object]] = {
        f"Batches of {MAX_BATCH:,}, up to {ORDERS:,} orders": lambda: [
            own.post("feed", "/v1/orders", each) for each in bodies
        ],
        "Compaction": lambda: compaction.drop_superseded(backend, compaction.copy_forward(backend)),
        f"A limit is set on {ORDERS // 2:,} orders": lambda: own.post("ops1", "/v1/commands", limit),
        f"A batch of {MAX_BATCH:,} prices": lambda: own.post("feed", "/v1/prices", {"items": prices}),
    }
    for name, work in jobs.items():
        yield f"Wait for the write lock: {name}", own.longest_wait(work), ""
    for member in (SMALL, BIG):
        with TemporaryDirectory() as folder:
            copy = Path(folder) / "copy.db"
            with (
                closing(sqlite3.connect(backend.database.file or "")) as source,
                closing(sqlite3.connect(copy)) as target,
            ):
                source.backup(target)
            yield (
                "A stop and its approval straight after a restart",
                _stop_after_a_restart(f"sqlite:///{copy}", own.tokens, member),
                "500 ms",
            )
    # Or the next commit would wait for the disk to take the copies.
    os.sync()
    yield "Wait for the write lock: the end of the day", own.longest_wait(end_day), ""
    with backend.reading() as session:
        assert not any(Journal.of(session).orders_of([BIG])), "the day did not end"
    yield (
        "Wait for the write lock: archiving its orders",
        own.longest_wait(lambda: archive_ended_orders(backend)),
        "",
    )
