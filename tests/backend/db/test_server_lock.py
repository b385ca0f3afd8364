"""The write lock that several servers share on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from sqlalchemy import text

from backend.core.transaction import Preempted
from backend.db import server_lock
from domain.errors import Unavailable

pytestmark = pytest.mark.parametrize("databases", ["postgres"], indirect=True)

_SOMEONE_WAITS = text("SELECT count(*) FROM pg_locks WHERE pg_backend_pid() = ANY (pg_blocking_pids(pid))")


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(server_lock, "WAIT_MS", 20)
    monkeypatch.setattr(server_lock, "STALLED_SECONDS", 0.1)


async def test_a_server_that_freezes_inside_a_write_is_ended_and_writes_nothing(world):
    asking, approving, frozen = world["ber1"], world["ber2"], world.second_server()
    with pytest.raises(Unavailable), frozen.backend.writing() as tx:
        tx.touch("never committed")
        waiting = await asking.do("stop_member", member="KITPA", reason="Beside a frozen server")
        await approving.approve(waiting.request_id)
    with world.backend.reading() as session:
        assert (session.member("KITPA").status, session.revision("never committed")) == ("HALT", "")
    frozen.close()


async def test_a_holder_is_ended_in_the_middle_of_a_statement_too(world):
    user = world["alp1"]
    with psycopg.connect(world.url) as other, ThreadPoolExecutor() as pool:
        other.execute("SELECT * FROM head FOR UPDATE")
        endless = pool.submit(other.execute, "SELECT pg_sleep(60)")
        assert (await user.do("stop_member", member="NOVLO", reason="Now")).status == "pending"
        assert "terminating connection due to administrator command" in str(endless.exception())


def test_a_long_write_sees_a_stop_that_waits_on_another_server(world, monkeypatch):
    monkeypatch.setattr(server_lock, "STALLED_SECONDS", 60)
    other = world.second_server()

    def stop():
        with other.backend.writing(urgent=True):
            return "written"

    with ThreadPoolExecutor() as pool:
        with pytest.raises(Preempted), world.backend.writing(urgent=False) as tx:
            stopping = pool.submit(stop)
            while not stopping.done():
                tx.yield_to_urgent()
        assert stopping.result() == "written"
    other.close()


@pytest.mark.parametrize("feeds_server", ["the stop's", "a third"])
def test_a_stop_passes_a_feed_that_already_waits_for_another_server(world, monkeypatch, feeds_server):
    monkeypatch.setattr(server_lock, "STALLED_SECONDS", 60)
    monkeypatch.setattr(server_lock, "WAIT_MS", 60_000)
    second, third, served = world.second_server(), world.second_server(), []

    def write(server, urgent):
        with server.backend.writing(urgent=urgent):
            served.append("stop" if urgent else "feed")

    with ThreadPoolExecutor() as pool:
        with pytest.raises(Preempted), world.backend.writing(urgent=False) as tx:
            feeding = pool.submit(write, third if feeds_server == "a third" else second, urgent=False)
            while not tx.scalar(_SOMEONE_WAITS) and not feeding.done():
                pass
            stopping = pool.submit(write, second, urgent=True)
            while not stopping.done():
                tx.yield_to_urgent()
        assert (stopping.result(), feeding.result()) == (None, None)
    assert served == ["stop", "feed"]
    second.close()
    third.close()
