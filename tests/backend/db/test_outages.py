"""A full disk or a lost database gives a clear error, changes nothing, and passes by itself."""

from contextlib import contextmanager

import pytest
from sqlalchemy import event

from tests.support.arp import statuses
from tests.support.orders import add, limits, post, reasons, set_book, working


@contextmanager
def full_disk(world, databases):
    database = world.backend.database
    if database.is_sqlite:
        # SQLite gives the same error for this cap as for a full disk.
        def cap(connection, *_):
            connection.execute("PRAGMA max_page_count = 1")

        event.listen(database.engine, "checkout", cap)
        yield
        event.remove(database.engine, "checkout", cap)
        database.engine.dispose()
        return
    databases.run(
        """CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
             RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device'; END $$;
           CREATE TRIGGER no_space BEFORE INSERT ON events EXECUTE FUNCTION no_space();
           CREATE TRIGGER no_space BEFORE INSERT ON idempotency EXECUTE FUNCTION no_space();
           CREATE TRIGGER no_space BEFORE INSERT ON pretrade_journal EXECUTE FUNCTION no_space()""",
        database.url.database,
    )
    yield
    databases.run("DROP FUNCTION no_space CASCADE", database.url.database)


@contextmanager
def lost_database(world, databases):
    database = world.backend.database
    if database.file:
        away = database.file.rename(database.file.with_suffix(".away"))
        yield
        assert not database.file.exists()
        away.rename(database.file)
        return
    name = database.url.database
    databases.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    databases.run(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'")
    yield
    databases.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")


@pytest.mark.parametrize(
    ("outage", "code"), [(full_disk, "storage_full"), (lost_database, "database_unavailable")]
)
async def test_service_resumes_by_itself(world, databases, outage, code):
    # Long enough to need a new page.
    request = await world["ops1"].do("stop_member", member="ALPFR", reason="x" * 500)
    approver, path = world["ops2"], f"/v1/requests/{request.request_id}/approve"

    with outage(world, databases):
        answer = await approver.raw("POST", path, {"Idempotency-Key": "k"}, json={})
        health = await world.anonymous().raw("GET", "/healthz")

    assert (answer.status_code, answer.json()["code"]) == (503, code)
    assert (health.status_code, health.json()["code"]) == (503, code)
    assert (await world.anonymous().health()).status == "ok"
    assert await statuses(world) == {}
    await approver.approve(request.request_id, key="k")
    assert len(await statuses(world)) == 3


async def test_orders_that_a_full_disk_could_not_take_are_not_counted(world, databases):
    await set_book(world, volume=301)
    await post(world, add(1, "a"))
    batch = [add(1) for _ in range(300)]

    with full_disk(world, databases):
        answer = await world["feed"].raw(
            "POST", "/v1/orders", {"Idempotency-Key": "k"}, json={"items": batch}
        )

    assert (answer.status_code, answer.json()["code"]) == (503, "storage_full")
    assert await working(world) == {"a": 1}
    assert await reasons(world, *batch, key="k") == [None] * 300
    assert (await limits(world))[0].worst.count == 301
