"""Heavy requests on a real server, which hands them to worker processes."""

import asyncio
import json
from contextlib import ExitStack

import psutil
import pytest

from backend.http.workers import MAX_WAITING, Workers
from domain.errors import Throttled
from tests.backend.core.test_staging import limits
from tests.support.process import Server
from tests.support.world import User


async def test_a_worker_imports_under_the_servers_lock_and_is_replaced_when_it_dies(sqlite):
    with Server("--db", sqlite.empty(), "--demo", "--scenario", "blank") as server:
        async with User(server.url, timeout=120) as user:
            await user.login("alp1", "demo")
            last = (await user.events(latest=True, limit=1)).next
            woken = asyncio.create_task(user.events(last, wait=60))
            assert (await user.submit(limits())).result["new"] == 24
            assert (await woken).items[0].type == "arp_limit_set"

            children = psutil.Process(server.process.pid).children()
            workers = [each for each in children if "spawn_main" in " ".join(each.cmdline())]
            assert workers
            for worker in workers:
                worker.kill()
            while any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in workers):
                await asyncio.sleep(0)
            padded = json.dumps({"type": "no_such_command"}) + " " * 100_000
            answer = await user.raw(
                "POST", "/v1/commands", {"Content-Type": "application/json"}, content=padded, timeout=120
            )
            assert (answer.status_code, answer.json()["code"]) == (422, "unknown_command")
            children = psutil.Process(server.process.pid).children()
    assert not psutil.wait_procs(children, timeout=60)[1]


def test_each_organisation_has_a_bounded_queue_of_its_own(world):
    workers = Workers(world.backend, print)
    with ExitStack() as stack:
        for _ in range(MAX_WAITING["imports"]):
            stack.enter_context(workers.place_in_queue("imports", "ALPFR"))
        with pytest.raises(Throttled):
            stack.enter_context(workers.place_in_queue("imports", "ALPFR"))
        stack.enter_context(workers.place_in_queue("imports", "BERZH"))


@pytest.mark.parametrize(
    ("path", "worker"),
    [("reports/daily", "reports"), ("handover", "reports"), ("board?as_of=2026-12-21T12:00Z", "reports")],
)
async def test_heavy_reads_leave_the_servers_process(world, path, worker):
    moved = []
    world.backend.continue_in_worker = moved.append
    assert (await world["alp1"].raw("GET", f"/v1/{path}")).status_code == 200
    assert moved == [worker]


@pytest.mark.parametrize("path", ["members", "arp/limits", "maxima", "pretrade/traders"])
async def test_a_list_leaves_the_servers_process_only_if_the_caller_sees_many_members(
    world, monkeypatch, path
):
    moved = []
    world.backend.continue_in_worker = moved.append
    monkeypatch.setattr("backend.http.long_answers.MOST_MEMBERS_IN_THE_SERVER", 4)
    for user, workers in ("ber1", []), ("ops1", ["reports"]):
        assert (await world[user].raw("GET", f"/v1/{path}")).status_code == 200
        assert moved == workers
