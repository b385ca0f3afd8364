"""A stop beside a frozen server and after a restart, and what refusing a bad body costs."""

import json
import os
import signal
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import psutil
import psycopg

from backend.http.request_limits import MAX_BULK_BODY
from benchmarks.pretrade.flow import Flow
from benchmarks.stops.api import Api
from benchmarks.stops.stream import OTHERS, STOPPED, Stream, timed
from tests.support.process import Server

Row = tuple[str, str, str]

_LOCK_IS_HELD = (
    "SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock' AND granted)"
)


def _filled(start: str, item: str, end: str) -> bytes:
    return (start + ",".join([item] * ((MAX_BULK_BODY - 200) // (len(item) + 1))) + end).encode()


def _bad_bodies() -> Iterator[tuple[str, str, bytes]]:
    limits = '{"type": "import_pretrade_limits", "book_limits": ['
    wrong = json.dumps([{"member": "x" * 60, "product": 1, "volume": "y" * 60}] * 100_000)
    yield "forbidden", "alpview", _filled(limits, "{}", "]}")
    yield "empty objects", "alp1", _filled(limits, "{}", "]}")
    yield "short strings", "alp1", _filled(limits, '","', "]}")
    yield "escapes", "alp1", _filled('{"type": "', "\\u00e9\\n" * 9, '"}')
    yield "200,000 wrong items", "alp1", f'{limits[:-1]}{wrong}, "interval_limits": {wrong}}}'.encode()
    right = [{"member": "NOVLO", "product": f"P{number}", "account": "A"} for number in range(100_000)]
    lists = {
        "interval_limits": [
            each | {"seconds": 10, "violation_threshold": 3, "max_lots": 9} for each in right
        ],
        "book_limits": [each | {"volume": 1_000, "delta_long": 100, "delta_short": 100} for each in right],
        "order_limits": [*(each | {"max_long": 100} for each in right[:49_000]), {}],
    }
    last_wrong = json.dumps({"type": "import_pretrade_limits"} | lists).encode()
    yield "cut off at its end", "alp1", last_wrong[:-1]
    yield "249,000 right items and a wrong one", "alp1", last_wrong


def _memory(server: Server) -> int:
    process = psutil.Process(server.process.pid)
    return sum(each.memory_info().rss for each in [process, *process.children()])


def bad_bodies(server: Server) -> Iterator[Row]:
    for name, user, body in _bad_bodies():
        api, before = Api(server.url, user), _memory(server)
        with ThreadPoolExecutor(1) as pool:
            began, most = time.perf_counter(), before
            sending = pool.submit(api.send, "POST", "/v1/commands", body)
            while not sending.done():
                most = max(most, _memory(server))
                time.sleep(0.01)
        status, _ = sending.result()
        assert 400 <= status < 500
        taken = f"{status} in {time.perf_counter() - began:.2f} s and {(most - before) / 1e6:.0f} MB"
        yield f"Refusing {len(body) / 2**20:.0f} MiB: {name}", taken, "1 s, 300 MB"


def beside_a_frozen_server(stream: Stream, other: Server, database: str) -> Row:
    feed, bodies = Api(other.url, "feed"), Flow("F", OTHERS).bodies(50, 1_000, adding=True)
    with ThreadPoolExecutor(1) as pool, psycopg.connect(database, autocommit=True) as watching:
        sending = pool.submit(lambda: [feed.send("POST", "/v1/orders", body) for body in bodies])
        try:
            while True:
                assert not sending.done(), "the other server was never caught inside a write"
                os.kill(other.process.pid, signal.SIGSTOP)
                time.sleep(0.01)
                if watching.execute(_LOCK_IS_HELD).fetchone() == (True,):
                    break
                os.kill(other.process.pid, signal.SIGCONT)
                time.sleep(0.01)
            taken = timed(stream.stop_with_approval)
        finally:
            os.kill(other.process.pid, signal.SIGCONT)
    stream.stop_with_approval("release_member")
    return "A stop with its approval, beside a server frozen inside a write", f"{taken:,.0f} ms", "3,000 ms"


def after_a_restart(stream: Stream, database: str) -> Row:
    with Server("--db", database) as server:
        # The server names its address just before it starts to answer.
        asking, approving = (
            Api(server.url, each.user, each.token) for each in (stream.asking, stream.approving)
        )
        asking.get("/healthz")

        def stop() -> None:
            asked = asking.do("stop_member", member=STOPPED, reason="Benchmark")
            approving.post(f"/v1/requests/{asked['request_id']}/approve", {})

        taken = timed(stop)
        working = json.loads(Api(server.url, "ops1").get("/v1/pretrade/orders?limit=1"))["total"]
    return f"The same straight after a restart, with {working:,} working orders", f"{taken:,.0f} ms", "500 ms"
