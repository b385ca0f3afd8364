import gc
import os
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from itertools import cycle, product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from threading import Event

import httpx
import psutil

from api_client import new_key
from backend.demo import large, trading
from benchmarks.large import large_database, on_postgres
from benchmarks.pretrade import prices_and_fills
from benchmarks.pretrade.flow import BATCH, Flow
from tests.support.process import Server

BATCHES, CONNECTIONS, SINGLES, STOPS = 300, 2, 1_000, 30
WORKING, OF_A_CLEARER, ROOMY = 20_000, 5_000, 10**9
STOPPED = large.EVERYONE[-STOPS:]
LISTS = ("limits", "orders", "traders")

Row = tuple[str, str, str]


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
    order = {"collar_percent": 5, "max_value": ROOMY, "max_long": ROOMY, "max_short": ROOMY}
    limits["order_limits"] = [s | order for s in scopes]
    house.post("/v1/commands", json={"type": "import_pretrade_limits", **limits}).raise_for_status()
    return 3 * len(scopes)


def _lift_own_limits(house: httpx.Client) -> None:
    """Those of subgroups and traders in the scenario are too tight for this flow."""
    for limit in house.get("/v1/pretrade/limits", params={"text": "TRD"}).json()["items"]:
        scope = {name: limit[name] for name in ("member", "product", "account", "subgroup", "trader")}
        house.post(
            "/v1/commands", json={"type": f"delete_{limit['limit_type']}_limit", **scope}
        ).raise_for_status()


def _timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return (time.perf_counter() - began) * 1000


def _spread(times: list[float]) -> str:
    return f"{statistics.quantiles(times, n=100)[98]:.1f} ms at p99, {statistics.median(times):.1f} ms median"


def _post_all(feed: httpx.Client, bodies: Iterable[bytes]) -> int:
    return sum(_post(feed, body) for body in bodies)


def _rate(feeds: list[httpx.Client], bodies: list[list[bytes]]) -> float:
    began = time.perf_counter()
    with ThreadPoolExecutor(len(feeds)) as pool:
        refused = sum(pool.map(_post_all, feeds, bodies))
    assert not refused, f"{refused} actions were refused, so they were not all counted"
    return BATCH * sum(map(len, bodies)) / (time.perf_counter() - began)


def _singles(feed: httpx.Client, flow: Flow) -> Iterator[Row]:
    def lightly(body: bytes) -> None:
        connection.request("POST", "/v1/orders", body, headers | {"Idempotency-Key": new_key()})
        assert b'"accepted":true' in connection.getresponse().read()

    def with_httpx(body: bytes) -> None:
        assert not _post(feed, body)

    headers = {name: feed.headers[name] for name in ("Authorization", "Content-Type")}
    with closing(HTTPConnection(feed.base_url.host, feed.base_url.port)) as connection:
        for client, send in [("http.client", lightly), ("httpx", with_httpx)]:
            times = [_timed(partial(send, body)) for body in flow.bodies(SINGLES, size=1)]
            yield f"One action alone, through {client}", _spread(times), "10 ms at p99"


def _syncs(folder: Path) -> str:
    with (folder / "sync").open("wb", buffering=0) as file:
        file.write(bytes(20_000))
        sync = partial(os.fsync, file.fileno())
        return _spread([_timed(sync) for _ in range(SINGLES) if os.pwrite(file.fileno(), bytes(20_000), 0)])


def _look(house: httpx.Client, name: str) -> None:
    house.get(f"/v1/pretrade/{name}", params={"limit": 120}).raise_for_status()


def _watched(house: httpx.Client) -> AbstractContextManager[None]:
    """As by a console of the house on the Pre-trade pane."""
    names = cycle(LISTS)
    return _each_second(lambda: _look(house, next(names)))


def _priced(feed: httpx.Client) -> AbstractContextManager[None]:
    items = [{"product": name, "price": price} for name, price in trading.OPENING_PRICES.items()]
    return _each_second(lambda: feed.post("/v1/prices", json={"items": items}).raise_for_status())


@contextmanager
def _each_second(work: Callable[[], object]) -> Iterator[None]:
    done = Event()
    work()

    def watch() -> None:
        while not done.wait(1):
            work()

    with ThreadPoolExecutor(1) as pool:
        watching = pool.submit(watch)
        try:
            yield
        finally:
            done.set()
        watching.result()


def _stops(url: str, feeds: list[httpx.Client], flows: list[Flow]) -> str:
    asking, approving, random = _login(url, "ops1"), _login(url, "ops2"), Random(1)

    def four_eyes(command: str, member: str, pause: float = 0) -> float:
        asked = asking.post("/v1/commands", json={"type": command, "member": member, "reason": "Benchmark"})
        time.sleep(pause)
        approval = f"/v1/requests/{asked.json()['request_id']}/approve"
        return _timed(lambda: approving.post(approval, json={}).raise_for_status())

    prepared = [flow.bodies(BATCHES // CONNECTIONS) for flow in flows]
    with _watched(_login(url, "ops1")), ThreadPoolExecutor(CONNECTIONS) as pool:
        loads = [pool.submit(_post_all, feed, bodies) for feed, bodies in zip(feeds, prepared, strict=True)]
        # Without the pause, each approval would arrive just as a batch begins.
        times = [four_eyes("stop_member", member, random.uniform(0.02, 0.08)) for member in STOPPED]
        assert not any(each.done() for each in loads), "the load ended before the stops did"
    for member in STOPPED:
        four_eyes("release_member", member)
    return f"{max(times):.0f} ms at worst of {STOPS}, {statistics.median(times):.0f} ms median"


def _family(clearer: str) -> list[str]:
    return [id for id, _, its, _ in large.FIRMS if clearer in (id, its)]


def _under_load(servers: list[Server], scales: Iterable[int]) -> Iterator[Row]:
    house = _login(servers[-1].url, "ops1")
    feeds = [_login(servers[number % len(servers)].url, "feed") for number in range(CONNECTIONS)]
    clearers = [Flow(name, _family(name)) for name in ("CM003", "CM004")]
    wide = [Flow(name, large.EVERYONE) for name in "AB"]
    _lift_own_limits(house)
    limits = _set_limits(house, list(trading.MARKETS))
    _rate(feeds, [flow.bodies(OF_A_CLEARER // BATCH, adding=True) for flow in clearers])
    for scale in scales:
        for number in range(4, 4 + (scale - 1) * len(trading.MARKETS)):
            limits += _set_limits(house, [(f"P{number:04}", "A")])
        more = scale * WORKING - sum(len(flow.working) for flow in (*wide, *clearers))
        _rate(feeds, [flow.bodies(more // BATCH // CONNECTIONS, adding=True) for flow in wide])
        # The collector would otherwise walk the flows' orders while a request is being timed.
        gc.freeze()
        yield f"**About {scale * WORKING:,} working orders and {limits:,} limits**", "", ""
        yield from _singles(feeds[0], wide[0])
        times = [statistics.median(_timed(partial(_look, house, name)) for _ in range(5)) for name in LISTS]
        yield f"The house's {', '.join(LISTS)}", ", ".join(f"{each:.0f} ms" for each in times), ""
        for whose, flows in [("one clearer's 6", clearers), ("all 480", wide)]:
            rate = _rate(feeds, [flow.bodies(BATCHES // CONNECTIONS) for flow in flows])
            yield f"Batches from {whose} members", f"{rate:,.0f} a second", "25,000"
            if flows is wide:
                alone = _rate(feeds[:1], [wide[0].bodies(BATCHES // CONNECTIONS)])
                yield "The same on one connection", f"{alone:,.0f} a second", "25,000"
            yield "A stop under that load", _stops(servers[-1].url, feeds, flows), "100 ms"
            for flow in wide:
                flow.forget(STOPPED)
        yield (
            "The server's memory",
            f"{psutil.Process(servers[0].process.pid).memory_info().rss / 1e6:.0f} MB",
            "",
        )


def _after_a_restart(url: str) -> Row:
    with Server("--db", url) as server:
        waited = _timed(lambda: _post(_login(server.url, "feed"), Flow("R", large.EVERYONE).bodies(1, 1)[0]))
    return "From listening to the first answer, after a restart", f"{waited:,.0f} ms", ""


def rows(*, postgres: bool = False, small: bool = False) -> Iterator[Row]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        url = large_database(folder)
        if postgres:
            url = stack.enter_context(on_postgres(folder))
        yield "The disk alone: syncing 20 kB", _syncs(folder), ""
        with ExitStack() as running:
            servers = [running.enter_context(Server("--db", url)) for _ in range(1 + postgres)]
            running.enter_context(_priced(_login(servers[0].url, "feed")))
            yield from _under_load(servers, [1] if small else [1, 10])
            yield from prices_and_fills.rows(_login(servers[0].url, "feed"), servers[0].process.pid)
        yield _after_a_restart(url)
