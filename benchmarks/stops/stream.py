"""The stream of stops, releases, approvals and level-3 breaches, and the orders that flow beside it."""

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from threading import Event

from backend.demo import large
from benchmarks.pretrade.flow import Flow
from benchmarks.stops.api import Api

STOPPED = "KITPA"
LIMIT = {"maintainer": "BERZH", "member": STOPPED, "risk_type": "NDM", "level": 3}
# The members whose orders flow and whose limits the jobs import. The stream leaves them alone.
OTHERS = [id for id, _, clearer, _ in large.FIRMS if clearer != "BERZH"]
ORDERS_A_BATCH, ORDER_PAUSE = 20, 0.02


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return 1_000 * (time.perf_counter() - began)


def p99(times: list[float]) -> float:
    return statistics.quantiles(times, n=100, method="inclusive")[98]


class Stream:
    def __init__(self, url: str) -> None:
        self.asking, self.approving, self.feed = (Api(url, user) for user in ("ber1", "ber2", "feed"))
        self._orders, self._flow = Api(url, "feed", self.feed.token), Flow("S", OTHERS)
        self._random = Random(1)
        self._figure(0)
        self.asking.do("set_arp_limit", **LIMIT, amount=10**9)
        self._flow.bodies(1, adding=True)

    def stop_with_approval(self, command: str = "stop_member") -> None:
        self._approve(self.asking.do(command, member=STOPPED, reason="Benchmark"))

    def round(self) -> Iterator[float]:
        """Milliseconds for a stop, its approval, a release, its approval, and a breach that halts."""
        for command in ("stop_member", "release_member"):
            asked: dict[str, str] = {}
            yield self._after_a_pause(partial(self._ask, command, asked))
            yield self._after_a_pause(partial(self._approve, asked))
        yield self._after_a_pause(partial(self._figure, 2 * 10**9))
        self._figure(0)
        self.asking.do("release_arp_limit", **LIMIT, reason="Benchmark")

    def send_orders(self, done: Event) -> float:
        """The longest that a batch waited, in milliseconds."""
        longest = 0.0
        while not done.wait(ORDER_PAUSE):
            [body] = self._flow.bodies(1, ORDERS_A_BATCH)
            longest = max(longest, timed(partial(self._orders.post, "/v1/orders", body)))
        return longest

    def _after_a_pause(self, work: Callable[[], object]) -> float:
        time.sleep(self._random.uniform(0, 0.04))
        return timed(work)

    def _ask(self, command: str, asked: dict[str, str]) -> None:
        asked |= self.asking.do(command, member=STOPPED, reason="Benchmark")

    def _approve(self, asked: dict[str, str]) -> None:
        self.approving.post(f"/v1/requests/{asked['request_id']}/approve", {})

    def _figure(self, amount: int) -> None:
        taken = self.feed.post("/v1/figures", {"items": [{"member": STOPPED, "initial_margin": amount}]})
        assert bool(taken["breaches"]) == bool(amount)
