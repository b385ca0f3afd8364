"""PostgreSQL as firms really set it up."""

import asyncio
import threading
from contextlib import ExitStack, closing, suppress
from socket import create_server

import psycopg
import pytest
from sqlalchemy import make_url, text

from backend.core.audit import verify
from backend.db import installation
from backend.db.database import Database
from backend.features.events.listener import listen
from domain.errors import Invalid, Unavailable
from tests.support.arp import LIMIT, set_limit, statuses
from tests.support.cli import riskdesk
from tests.support.clusters import Cluster, pgbouncer, server_folder
from tests.support.orders import act, add, reasons
from tests.support.world import World, install

SET_LIMIT = {"type": "set_arp_limit", **LIMIT, "amount": 1_000}
REASON = "Grüße 🙂"


@pytest.fixture
def databases(postgres):
    return postgres


def changed(url, query=(), **parts):
    url = make_url(url).set(**parts).update_query_dict(dict(query))
    return url.render_as_string(hide_password=False)


async def does_a_days_work(url):
    with closing(World(url)) as world:
        assert (await world["alp1"].preview(SET_LIMIT)).events
        # More often than psycopg runs a statement before it prepares it.
        for _ in range(7):
            assert await reasons(world, add(1)) == [None]
        assert (
            await reasons(world, add(1, "Zürich\\1"), act("fill", "Zürich\\1", 1, exec_id="ü")) == [None] * 2
        )
        await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason=REASON)
        assert await reasons(world, add(1)) == ["halted"]
        assert (await world["alp1"].events(text=REASON)).items
        assert (await world["alp1"].health()).status == "ok"
        world.clock.advance(days=1)
        world.run_periodic_jobs()
        assert verify(world.backend.database).intact


async def problem(user, command=SET_LIMIT, **query):
    answer = await user.raw("POST", "/v1/commands", json=command, params=query)
    return answer.status_code, answer.json().get("code")


async def test_the_listener_connects_as_the_others_do(world):
    socket = make_url(world.url).query["host"]
    query = {"host": f"{socket}/absent,{socket}", "port": "5432,5432", "options": "-c work_mem=5MB"}
    with closing(World(changed(world.url, query, password="two words"))) as peer:
        notifier, listening = peer.backend.notifier, asyncio.create_task(listen(peer.backend))
        await notifier.wait(0, 30)
        await set_limit(world)
        await notifier.wait(1, 30)
        listening.cancel()
        await asyncio.wait([listening])
    assert notifier.notifications == 2


async def test_a_listener_that_cannot_connect_says_so_without_the_password(tmp_path, caplog):
    with closing(World(f"postgresql://anna:two words@/risk?host={tmp_path}")) as world:
        listening = asyncio.create_task(listen(world.backend))
        while not (caplog.records or listening.done()):
            await asyncio.sleep(0)
        listening.cancel()
    (record,) = caplog.records
    assert ("cannot listen" in record.message, "words" in str(vars(record))) == (True, False)


@pytest.mark.parametrize(
    ("address", "cause"),
    [("anna@/risk?host={}&colour=red", "colour"), ("anna:p@words@/risk?host={}", "%40")],
)
def test_a_bad_address_is_named(tmp_path, address, cause):
    result = riskdesk("init", "--db", f"postgresql://{address.format(tmp_path)}")
    assert (result.exit_code, cause in result.stderr, "words" in result.stderr) == (2, True, False)


async def test_a_stop_gets_connections_when_readers_have_used_up_theirs(world):
    database = world.backend.database
    pool = database._readers.pool
    with ExitStack() as readers:
        for _ in range(pool.size() + pool._max_overflow):
            readers.enter_context(database.reading())
        pool._timeout = 0
        with pytest.raises(Unavailable, match="in use"):
            readers.enter_context(database.reading())
        await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Margin call")
    assert await statuses(world) == {"NOVLO": "HALT"}


async def test_defaults_of_the_database_change_neither_isolation_nor_durability(world, postgres):
    name = make_url(world.url).database
    for setting in ("default_transaction_isolation = 'repeatable read'", "synchronous_commit = off"):
        postgres.run(f"ALTER DATABASE {name} SET {setting}")
    with closing(world.second_server()) as one, closing(world.second_server()) as two:
        users = [one["alp1"], two["alp2"]] * 5
        assert await asyncio.gather(*map(problem, users)) == [(200, None)] * 10
        with one.backend.writing() as tx:
            assert tx.scalar(text("SHOW transaction_isolation")) == "read committed"
            assert tx.scalar(text("SHOW synchronous_commit")) == "on"


async def test_sql_ascii_works_and_an_encoding_that_lacks_characters_is_refused(postgres):
    for encoding in ("sql_ascii", "latin1"):
        postgres.run(f"CREATE DATABASE {encoding} TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'")
    install(postgres.url("sql_ascii"), "blank")
    await does_a_days_work(postgres.url("sql_ascii"))
    with pytest.raises(Invalid, match="Create it as UTF8"):
        install(postgres.url("latin1"), "blank")


async def test_a_role_that_owns_nothing_is_told_what_it_lacks_and_then_works(world, postgres):
    name, token = make_url(world.url).database, world["alp1"].token
    postgres.run(f"CREATE ROLE clerk LOGIN; REVOKE TEMPORARY ON DATABASE {name} FROM PUBLIC")
    url = changed(world.url, username="clerk")
    for verb, address in (("init", changed(postgres.empty(), username="clerk")), ("serve", url)):
        result = riskdesk(verb, "--db", address)
        assert (result.exit_code, "lacks a privilege: permission denied" in result.stderr) == (3, True)

    postgres.run("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO clerk", name)
    with closing(World(url)) as clerks:
        user = clerks.anonymous()
        user.token = token
        assert await problem(user, preview=True) == (503, "database_privilege")
        with pytest.raises(Unavailable, match="lacks a privilege"), clerks.backend.writing() as tx:
            tx.execute(text("ALTER TABLE head ADD COLUMN as_a_migration_would TEXT"))
        installation.upgrade(clerks.backend.database)
    postgres.run(f"GRANT TEMPORARY ON DATABASE {name} TO clerk")
    await does_a_days_work(url)


@pytest.mark.parametrize("mode", ["session", "transaction"])
async def test_through_pgbouncer(world, mode):
    with pgbouncer(world.url, mode) as url:
        await does_a_days_work(url)


async def test_a_standby_is_read_only_until_it_takes_over_with_every_acknowledged_write():
    with ExitStack() as stack:
        folder = stack.enter_context(server_folder())
        primary, standby = Cluster(folder, 1), Cluster(folder, 2)
        for cluster in (primary, standby):
            stack.callback(cluster.crash)
        primary.create()
        primary.start()
        install(primary.url(), "blank")
        standby.copy(primary)
        standby.start()
        with psycopg.connect(primary.url(), autocommit=True) as connection:
            connection.execute("ALTER SYSTEM SET synchronous_standby_names = '*'")
            connection.execute("ALTER SYSTEM SET synchronous_commit = remote_apply")
        primary.call("pg_ctl", "restart", "-l", primary.log)
        both = changed(primary.url(), {"host": f"{folder},{folder}", "port": "2,1"})
        world, watcher = (stack.enter_context(closing(World(url))) for url in (both, standby.url()))
        await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Margin call")
        before, reader = await world["alp1"].events(), watcher.anonymous()
        reader.token = world["alp1"].token

        assert (await reader.member("NOVLO")).status == "HALT"
        assert await problem(reader) == await problem(reader, preview=True) == (503, "database_read_only")
        assert (await reader.raw("GET", "/healthz")).json()["code"] == "database_read_only"
        assert (await reader.health(write=False)).status == "ok"

        primary.crash()
        assert await problem(world["alp1"]) == (503, "database_unavailable")
        standby.call("pg_ctl", "promote")

        assert await world["alp1"].events() == before
        assert await reasons(world, add(1)) == ["halted"]
        assert await problem(world["alp1"]) == await problem(reader) == (200, None)


def test_tls_is_not_dropped_when_the_home_folder_is_hidden(tmp_path, monkeypatch):
    # A link to itself cannot be entered even by root.
    (tmp_path / "home").symlink_to(tmp_path / "home")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    first_bytes = []

    def offer_tls(listening):
        with listening, listening.accept()[0] as peer, suppress(ConnectionError):
            peer.recv(8)
            peer.sendall(b"S")
            first_bytes.append(peer.recv(1))

    listening = create_server(("127.0.0.1", 0))
    url = f"postgresql://anna@127.0.0.1:{listening.getsockname()[1]}/risk?gssencmode=disable"
    server = threading.Thread(target=offer_tls, args=[listening], daemon=True)
    server.start()
    with closing(Database(url)) as database, pytest.raises(Unavailable), database.reading():
        pass
    server.join(30)
    assert first_bytes == [b"\x16"], "the first byte of a TLS handshake"
