import json
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count, product
from pathlib import Path
from random import Random
from typing import Any

import httpx

from api_client import new_key
from backend.demo import large, trading
from benchmarks.large import large_database
from tests.support.process import Server

BATCH, BATCHES, CONNECTIONS, SINGLES, STOPS = 1_000, 60, 2, 1_000, 10
WORKING, OF_A_CLEARER, ROOMY = 20_000, 5_000, 10**9
STOPPED = large.EVERYONE[-STOPS:]


class Flow:
    """One gateway's orders, which it later modifies, cancels and fills."""

    def __init__(self, name: str, members: list[str]) -> None:
        self.members = members
        self.random = Random(name)
        self.ids = (f"{name}{number:07}" for number in count())
        self.working: list[dict[str, Any]] = []

    def add(self) -> dict[str, Any]:
        order = trading.new_order(self.random, self.random.choice(self.members), next(self.ids))
        self.working.append(order)
        return order

    def mixed(self) -> dict[str, Any]:
        (action,) = self.random.choices(["add", "modify", "cancel", "fill"], [45, 10, 35, 10])
        if action == "add":
            return self.add()
        place = self.random.randrange(len(self.working))
        order = self.working[place]
        if action == "modify":
            self.working[place] = order = order | {"quantity": self.random.randint(1, 50)}
        else:
            self.working[place] = self.working[-1]
            self.working.pop()
        return order | {"action": action}

    def bodies(self, batches: int, size: int = BATCH, *, adding: bool = False) -> list[bytes]:
        draw = self.add if adding else self.mixed
        return [json.dumps({"items": [draw() for _ in range(size)]}).encode() for _ in range(batches)]


def _login(url: str, user: str) -> httpx.Client:
    client = httpx.Client(base_url=url, timeout=120, trust_env=False)
    token = client.post("/v1/login", json={"user": user, "password": "demo"}).json()["token"]
    client.headers.update({"Authorization": f"Bearer {token}", "Content-Type": "application/json"})
    return client


def _post(feed: httpx.Client, body: bytes) -> int:
    """How many were refused."""
    answer = feed.post("/v1/orders", content=body, headers={"Idempotency-Key": new_key()})
    return answer.raise_for_status().content.count(b'"accepted":false')


def _set_limits(house: httpx.Client, markets: list[tuple[str, str]]) -> int:
    scopes = [{"member": m, "product": p, "account": a} for m, (p, a) in product(large.EVERYONE, markets)]
    interval = {"seconds": 1, "violation_threshold": 3, "max_transactions": ROOMY, "max_lots": ROOMY}
    book = dict.fromkeys(["volume", "delta_long", "delta_short"], ROOMY)
    limits = {"interval_limits": [s | interval for s in scopes], "book_limits": [s | book for s in scopes]}
    house.post("/v1/commands", json={"type": "import_pretrade_limits", **limits}).raise_for_status()
    return 2 * len(scopes)


def _lift_own_limits(house: httpx.Client) -> None:
    """Those of subgroups and traders in the scenario are too tight for this flow."""
    for limit in house.get("/v1/pretrade/limits", params={"text": "TRD"}).json()["items"]:
        scope = {name: limit[name] for name in ("member", "product", "account", "subgroup", "trader")}
        house.post(
            "/v1/commands", json={"type": f"delete_{limit['limit_type']}_limit", **scope}
        ).raise_for_status()


def _rate(feeds: list[httpx.Client], bodies: list[list[bytes]]) -> float:
    began = time.perf_counter()
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        refused = sum(pool.map(lambda feed, own: sum(_post(feed, body) for body in own), feeds, bodies))
    assert not refused, f"{refused} actions were refused, so they were not all counted"
    return BATCH * sum(map(len, bodies)) / (time.perf_counter() - began)


def _singles(feed: httpx.Client, flow: Flow) -> str:
    times = []
    for body in flow.bodies(SINGLES, size=1):
        began = time.perf_counter()
        assert not _post(feed, body)
        times.append((time.perf_counter() - began) * 1000)
    return f"{statistics.quantiles(times, n=100)[98]:.1f} ms at p99, {statistics.median(times):.1f} ms median"


def _stops(url: str, feeds: list[httpx.Client], flows: list[Flow]) -> str:
    asking, approving = _login(url, "ops1"), _login(url, "ops2")

    def four_eyes(command: str, member: str, pause: float = 0) -> float:
        asked = asking.post("/v1/commands", json={"type": command, "member": member, "reason": "Benchmark"})
        time.sleep(pause)
        began = time.perf_counter()
        approving.post(f"/v1/requests/{asked.json()['request_id']}/approve", json={}).raise_for_status()
        return (time.perf_counter() - began) * 1000

    def load(feed: httpx.Client, bodies: list[bytes]) -> None:
        for body in bodies:
            _post(feed, body)

    prepared = [flow.bodies(BATCHES) for flow in flows]
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        loads = [pool.submit(load, feed, bodies) for feed, bodies in zip(feeds, prepared, strict=True)]
        # Without the pause, each approval would arrive just as a batch begins.
        times = [four_eyes("stop_member", member, flows[0].random.uniform(0.02, 0.07)) for member in STOPPED]
        assert not any(each.done() for each in loads), "the load ended before the stops did"
    for member in STOPPED:
        four_eyes("release_member", member)
    return f"{max(times):.0f} ms at worst of {STOPS}, {statistics.median(times):.0f} ms median"


def _family(clearer: str) -> list[str]:
    return [id for id, _, its, _ in large.FIRMS if clearer in (id, its)]


def rows() -> Iterator[tuple[str, str, str]]:
    with tempfile.TemporaryDirectory() as folder, Server("--db", large_database(Path(folder))) as server:
        house, feeds = _login(server.url, "ops1"), [_login(server.url, "feed") for _ in range(CONNECTIONS)]
        clearers = [Flow(name, _family(name)) for name in ("CM003", "CM004")]
        wide = [Flow(name, large.EVERYONE) for name in "AB"]
        _lift_own_limits(house)
        limits = _set_limits(house, list(trading.MARKETS))
        _rate(feeds, [flow.bodies(OF_A_CLEARER // BATCH, adding=True) for flow in clearers])
        working = CONNECTIONS * OF_A_CLEARER
        for scale in (1, 10):
            for number in range(4, 4 + (scale - 1) * len(trading.MARKETS)):
                limits += _set_limits(house, [(f"P{number:04}", "A")])
            more, working = scale * WORKING - working, scale * WORKING
            _rate(feeds, [flow.bodies(more // BATCH // CONNECTIONS, adding=True) for flow in wide])
            size = f"{working:,} working orders and {limits:,} limits"
            yield f"One action alone, at {size}", _singles(feeds[0], wide[0]), "10 ms at p99"
            for whose, flows in [("all 480", wide), ("one clearer's 6", clearers)]:
                rate = _rate(feeds, [flow.bodies(BATCHES // CONNECTIONS) for flow in flows])
                yield f"Over HTTP, batches from {whose} members, at {size}", f"{rate:,.0f} a second", "20,000"
                yield "A stop under that load", _stops(server.url, feeds, flows), "100 ms"
            for flow in wide:
                flow.working = [order for order in flow.working if order["member"] not in STOPPED]
