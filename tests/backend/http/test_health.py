"""`/healthz` and `/metrics` say what the database can do, and answer also while it does not."""

import threading

import httpx
import pytest
from sqlalchemy import event

from backend.core.settings import Settings
from backend.http import health
from backend.http.metrics import Metrics


@pytest.fixture
def monitor(world):
    return monitor_of(world)


def monitor_of(world):
    return httpx.AsyncClient(
        transport=httpx.ASGITransport(Metrics(world.app, world.backend)), base_url="http://x"
    )


async def scrape(monitor, token=None):
    answer = await monitor.get("/metrics", headers={"Authorization": f"Bearer {token}"} if token else {})
    assert answer.status_code == 200
    return dict(line.rsplit(" ", 1) for line in answer.text.splitlines() if not line.startswith("#"))


async def database_state(monitor):
    metrics = await scrape(monitor)
    return metrics["riskdesk_database_up"], metrics["riskdesk_database_writable"]


async def test_head_is_answered_and_a_flood_of_checks_writes_once_a_second(world, monitor):
    reader = world["ops1"]
    before = await reader.board()
    for _ in range(2):
        assert [(await monitor.head("/healthz")).status_code for _ in range(3)] == [200] * 3
        world.clock.advance(seconds=1)
    after = await reader.board()
    assert (after.cursor - before.cursor, after.last_seq) == (2, before.last_seq)


async def test_the_number_of_events_needs_a_token_and_the_other_metrics_do_not(make_world):
    world = make_world(settings=Settings(metrics_token="for the scraper"))
    monitor, last = monitor_of(world), (await world["ops1"].board()).last_seq
    for token in (None, "wrong"):
        metrics = await scrape(monitor, token)
        assert "riskdesk_last_event_seq" not in metrics
        assert (metrics["riskdesk_database_up"], metrics["riskdesk_open_requests"]) == ("1.0", "0.0")
    for token in (world["feed"].token, "for the scraper"):
        assert float((await scrape(monitor, token))["riskdesk_last_event_seq"]) == last


async def test_a_stalled_database_is_reported_and_ties_up_one_connection(world, monitor, monkeypatch):
    readers, go_on, stalled = world.backend.database._urgent_readers, threading.Event(), []
    event.listen(readers, "checkout", lambda *_: stalled.append(1) or go_on.wait(60))
    with monkeypatch.context() as patch:
        patch.setattr(health, "PATIENCE_SECONDS", 0.01)
        answers = [await monitor.get("/healthz") for _ in range(3)]
        state = await database_state(monitor)
    assert len(stalled) <= 1
    go_on.set()

    assert {(each.status_code, each.json()["code"]) for each in answers} == {(503, "database_busy")}
    assert state == ("0.0", "0.0")
    assert (await monitor.get("/healthz")).status_code == 200


async def test_a_write_lock_that_is_never_freed_is_reported(world, monitor, monkeypatch):
    monkeypatch.setattr(health, "PATIENCE_SECONDS", 0.5)
    with world.backend.writing():
        assert (await monitor.get("/healthz")).status_code == 503
    monkeypatch.setattr(health, "PATIENCE_SECONDS", 60)
    assert await database_state(monitor) == ("1.0", "1.0")
