"""The heavy jobs, each at its largest allowed size.

A job is a generator. Up to its `yield` it builds its requests, and after that it sends them.
"""

import json
import time
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import cycle, islice, product
from multiprocessing.connection import Connection
from typing import Any

from backend.demo import large, margins
from benchmarks.pretrade.flow import Flow
from benchmarks.stops.api import Api
from benchmarks.stops.stream import OTHERS
from domain.calendar import add_business_days, business_day

Job = Callable[[str], Iterator[None]]
JOBS: dict[str, Job] = {}

COMMANDS, PREVIEW = "/v1/commands", "/v1/commands?preview=true"
CLEARER_OF = {id: clearer or id for id, _, clearer, _ in large.FIRMS}


def job(name: str) -> Callable[[Job], Job]:
    return lambda function: JOBS.setdefault(name, function)


def run_job(name: str, url: str, pipe: Connection) -> None:
    """In a process of its own, so that the job's client does not slow the stream's."""
    steps = JOBS[name](url)
    next(steps)
    pipe.send("ready")
    began = time.perf_counter()
    next(steps, None)
    pipe.send(time.perf_counter() - began)


def _encoded(type: str, **fields: Any) -> bytes:
    return json.dumps({"type": type, **fields}).encode()


def _preview_and_apply(url: str, body: bytes) -> Iterator[None]:
    house = Api(url, "ops1")
    yield
    for path in PREVIEW, COMMANDS:
        status, answer = house.send("POST", path, body)
        assert status == 200, answer[:500]


@job("Nothing but orders")
def nothing(url: str) -> Iterator[None]:
    yield


@job("A reader posts 300,000 empty draft items, 20 times")
def forbidden_drafts(url: str) -> Iterator[None]:
    reader, body = Api(url, "alpview"), json.dumps({"edits": {"users": [{}] * 300_000}}).encode()
    yield
    for _ in range(20):
        assert reader.send("POST", "/v1/tsl/drafts", body)[0] == 403
        reader.reconnect()


@job("Preview and import of 10,000 book limits")
def book_limits(url: str) -> Iterator[None]:
    places = islice(product((f"P{number:04}" for number in range(4, 100)), OTHERS), 10_000)
    limits = [{"member": member, "product": each, "account": "A", "volume": 10**6} for each, member in places]
    return _preview_and_apply(url, _encoded("import_pretrade_limits", book_limits=limits))


@job("Preview and import of 10,000 risk limits")
def risk_limits(url: str) -> Iterator[None]:
    keys = product((False, True), ("TMR", "CULI", "CASH", "NDM"), (1, 2, 3), OTHERS)
    limits = [
        {"maintainer": member if own else CLEARER_OF[member], "member": member, "risk_type": risk_type}
        | {"level": level, "amount": level * 10**13, "delay_ms": 250 if level == 2 else None}
        for own, risk_type, level, member in keys
        if CLEARER_OF[member] != member or (level != 2 and not own)
    ]
    return _preview_and_apply(url, _encoded("import_arp_limits", limits=limits[:10_000]))


@job("Preview and import of 1,000 logins")
def logins(url: str) -> Iterator[None]:
    users = [
        {"user": f"user{number}", "member": "ALPFR", "roles": ["risk_manager"]} for number in range(1_000)
    ]
    return _preview_and_apply(url, _encoded("import_parties", users=users))


@job("Preview and import of 100,000 positions")
def positions(url: str) -> Iterator[None]:
    places = islice(product((f"P{number:04}" for number in range(4, 1_000)), OTHERS), 100_000)
    items = [{"member": member, "product": each, "account": "A1", "net": 10} for each, member in places]
    return _preview_and_apply(url, _encoded("import_positions", items=items))


@job("Preview and import of 100,000 FX positions")
def fx_positions(url: str) -> Iterator[None]:
    positions = [
        {"contract": "AUD/USD", "member": member, "account": f"A{number}", "tier": "own"}
        | {"position": 10 if number % 2 else -10}
        for number, member in zip(range(100_000), cycle(OTHERS))
    ]
    day = add_business_days(business_day(datetime.now(UTC)), -1)
    return _preview_and_apply(url, _encoded("import_fx_positions", day=str(day), positions=positions))


@job("A fund of 10,000 contributions, and its waterfall")
def fund(url: str) -> Iterator[None]:
    clearers = sorted({CLEARER_OF[each] for each in OTHERS})
    groups = [{"group": f"G{number}", "margin": 10**9} for number in range(100)]
    rows = [
        {"member": member, "group": each["group"], "amount": 10**6} for member in clearers for each in groups
    ]
    yield from _preview_and_apply(url, _encoded("set_default_fund", groups=groups, contributions=rows))
    house = Api(url, "ops1")
    house.do("declare_default", defaulter=clearers[0], losses={each["group"]: 10**8 for each in groups})
    house.post("/v1/default/waterfall", {})


def _draft_of_traders(url: str, count: int, *, apply: bool) -> Iterator[None]:
    client, part = Api(url, "nov1"), 10_000
    parts = [
        json.dumps({"users": [["NOVLO", f"T{number}"] for number in range(start, start + part)]})
        for start in range(0, count, part)
    ]
    yield
    draft = None
    for edits in parts:
        body = f'{{"extends": {json.dumps(draft)}, "edits": {edits}}}'
        draft = client.post("/v1/tsl/drafts", body.encode())["id"]
    client.post(PREVIEW, {"type": "apply_tsl_draft", "draft": draft})
    if apply:
        client.do("apply_tsl_draft", draft=draft)
    else:
        assert client.send("DELETE", f"/v1/tsl/drafts/{draft}")[0] == 200


@job("Preview of a draft of a million traders")
def million_traders(url: str) -> Iterator[None]:
    return _draft_of_traders(url, 1_000_000, apply=False)


def _post_three_times(url: str, path: str, batch: dict[str, Any]) -> Iterator[None]:
    feed, body = Api(url, "feed"), json.dumps(batch).encode()
    yield
    for _ in range(3):
        feed.post(path, body)


def _many_figures() -> dict[str, Any]:
    return margins.batch(margins.calm, 1, list(islice(cycle(OTHERS), 10_000)), 1)


@job("Batches of 10,000 figures, 3 times")
def figures(url: str) -> Iterator[None]:
    return _post_three_times(url, "/v1/figures", _many_figures())


@job("Snapshots of 10,000 figures, 3 times")
def snapshots(url: str) -> Iterator[None]:
    return _post_three_times(url, "/v1/figures/snapshots", _many_figures())


@job("Batches of 10,000 prices, 3 times")
def prices(url: str) -> Iterator[None]:
    items = [{"product": "FESX", "contract": f"C{number}", "price": "5200.5"} for number in range(10_000)]
    return _post_three_times(url, "/v1/prices", {"items": items})


@job("Batches of 10,000 orders, up to 200,000 working")
def orders(url: str) -> Iterator[None]:
    feed, bodies = Api(url, "feed"), Flow("J", OTHERS).bodies(20, 10_000, adding=True)
    yield
    for body in bodies:
        assert feed.send("POST", "/v1/orders", body)[0] == 200


@job("Changes of clearer, 20 times")
def moves(url: str) -> Iterator[None]:
    house, clients = Api(url, "ops1"), [each for each in OTHERS if CLEARER_OF[each] != each][:10]
    yield
    for client in clients:
        for clearer in "ALPFR" if CLEARER_OF[client] != "ALPFR" else "CM080", CLEARER_OF[client]:
            house.do("change_clearer", member=client, clearer=clearer)


@job("The house's lists, reports and the past")
def reads(url: str) -> Iterator[None]:
    house, now = Api(url, "ops1"), datetime.now(UTC)
    yield
    for path in (
        f"reports/daily?day={(now - timedelta(days=3)).date()}&format=xml",
        "handover",
        f"board?as_of={now:%Y-%m-%dT%H:%M:%SZ}",
        "board",
        "members",
        "arp/limits",
        "arp/limits?format=fixml",
        "users",
        "maxima",
        "requests?all=true",
        "documentation",
        "events?text=no+such+text",
        "events?limit=1000",
        "pretrade/orders?limit=100000",
        "pretrade/limits?limit=100000",
        "pretrade/traders",
        "fx/positions?limit=10000",
        "tsl/lines?sort=limit",
        "tsl/definitions",
        "tsl/review",
    ):
        house.get(f"/v1/{path}")


# These come last, because they leave a database that is unlike any other job's.
@job("Preview and import of 200,000 traders")
def traders(url: str) -> Iterator[None]:
    return _draft_of_traders(url, 200_000, apply=True)


@job("Preview and import of 10,000 members")
def members(url: str) -> Iterator[None]:
    new = [
        {"member": f"X{number:04}", "name": "New", "clearer": CLEARER_OF[member]}
        for number, member in zip(range(10_000), cycle(OTHERS))
    ]
    return _preview_and_apply(url, _encoded("import_parties", members=new))


JOBS["The same lists, with those members"] = reads
