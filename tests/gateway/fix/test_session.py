"""What the acceptance scripts leave out: the store, resets, passwords, the initiator, and the limits."""

import asyncio
import sqlite3
from datetime import time
from zoneinfo import ZoneInfo

import pytest

from gateway.fix.connection import Engine
from gateway.fix.initiator import keep_connected
from gateway.fix.message_log import MessageLog
from gateway.fix.session import Application, Session
from gateway.fix.settings import Limits, SessionSettings
from gateway.fix.store import Store, StoreError
from tests.gateway.support.echo import EchoServer
from tests.gateway.support.wire import ManualClock, Peer, join, settle


async def test_numbers_and_messages_outlast_a_kill(tmp_path):
    server = EchoServer(tmp_path / "store.db")
    peer = await server.log_on()
    peer.send("35=D|11=A")
    await settle()
    peer.expect("35=A|34=1", "35=D|34=2|11=A")
    server.session.send("D", "11=NEVER_COMMITTED\x01")
    server.kill()
    await settle()
    peer.expect()

    await EchoServer(tmp_path / "store.db").log_on(peer)
    peer.send("35=2|7=1|16=0")
    await settle()
    peer.expect("35=A|34=3", "35=4|34=1|36=2", "35=D|34=2|43=Y|11=A", "35=4|34=3|36=4")


async def test_nothing_is_sent_once_the_store_fails():
    server = EchoServer()
    peer = await server.log_on()
    peer.take()
    server.engine.store.read("PRAGMA max_page_count = 1")
    peer.send(f"35=D|11=A|58={'x' * 9000}")
    await settle()
    peer.expect()
    assert "disk is full" in str(server.engine.store.failure.result())


async def test_a_store_serves_one_gateway_and_no_other_file_is_taken_for_one(tmp_path):
    first = Store(tmp_path / "store.db")
    with pytest.raises(StoreError, match="another gateway is using it"):
        Store(tmp_path / "store.db")
    first.close()
    sqlite3.connect(tmp_path / "other.db").execute("CREATE TABLE members (id)")
    with pytest.raises(StoreError, match="not a gateway's store"):
        Store(tmp_path / "other.db")
    with pytest.raises(StoreError, match="No such file"):
        Store(tmp_path / "nowhere" / "store.db")


async def test_what_a_peer_missed_outlasts_a_reset_but_what_it_got_does_not():
    server = EchoServer()
    server.session.send("B", "148=seen\x01")
    peer = await server.log_on()
    peer.send("35=2|7=1|16=0")
    peer.send("35=5")
    await settle()
    peer.expect("35=A|34=2", "35=B|148=seen", "35=4", "35=5")
    server.session.send("B", "148=missed\x01")
    peer = await server.log_on(more="|141=Y")
    peer.expect("35=A|34=1|141=Y", "35=B|34=2|148=missed|43=")


async def test_the_daily_reset_logs_out_and_starts_again_at_one():
    server = EchoServer(reset_at=time(10, 0, 20, tzinfo=ZoneInfo("Europe/Berlin")))
    peer = await server.log_on()
    await server.clock.advance(19)
    peer.expect("35=A")
    await server.clock.advance(4)
    peer.expect("35=5|58=Daily reset of sequence numbers")
    peer = await server.log_on()
    await server.clock.advance(5)
    peer.expect("35=A|34=1")


async def test_a_wrong_password_changes_nothing_and_no_password_is_logged(tmp_path, caplog):
    clock = ManualClock()
    (tmp_path / "fix-20261213.log").touch()
    (tmp_path / "fix-20261214.log").touch()
    server = EchoServer(clock=clock, password="s3cret", log=MessageLog(tmp_path, 7, clock))
    server.session.send("B", "148=kept\x01")
    for more in ("|141=Y", "|141=Y|554=wr0ng", "|554=s3cret|4x=garbled"):
        stranger = await server.log_on(more=more)
        assert (stranger.connected, stranger.inbox) == (False, [])
    peer = await server.log_on(more="|554=s3cret|95=8|96=a|s3cret")
    peer.send("35=BE|554=s3cret|925=n3w|58=two\nlines")
    await clock.advance(1)
    peer.expect("35=A|34=2", "35=j")
    written = (tmp_path / "fix-20261221.log").read_text()
    assert (len(written.splitlines()), written.count("=***")) == (5, 4)
    assert not any(secret in written + caplog.text for secret in ("s3cret", "wr0ng", "n3w"))
    assert sorted(each.name for each in tmp_path.glob("*.log")) == ["fix-20261214.log", "fix-20261221.log"]


async def test_after_five_wrong_passwords_an_address_has_one_guess_in_thirty_seconds():
    server = EchoServer(password="s3cret", reset_on_logon=True)

    async def gets_in(password, address="127.0.0.2", name="TW44"):
        peer = await server.log_on(Peer(server.clock, name, "ISLD"), f"|554={password}", address)
        connected = peer.connected
        peer.transport.close()
        await settle()
        return connected

    for _ in range(2):
        assert [await gets_in(each) for each in ("a", "b", "c", "d", "s3cret")] == [False] * 4 + [True]
    assert not any([await gets_in(each) for each in ("a", "b", "c", "d", "e", "s3cret")])
    assert server.session.problem == "too many wrong passwords came from 127.0.0.2"
    assert await gets_in("s3cret", "127.0.0.3") and await gets_in("s3cret", name="OTHER")
    await server.clock.advance(30)
    assert not await gets_in("f")
    await server.clock.advance(29)
    assert not await gets_in("s3cret")
    await server.clock.advance(1)
    assert await gets_in("s3cret")


async def test_the_initiator_logs_on_with_its_password_and_tries_again():
    clock = ManualClock()
    settings = SessionSettings("US", "THEM", initiator=True, password="s3cret", heartbeat_seconds=5)
    session, peer = Session(Engine(Store(None), clock), settings, Application()), Peer(clock, "THEM", "US")
    attempts = []

    async def dial(connection):
        attempts.append(clock.now())
        if len(attempts) == 1:
            raise ConnectionRefusedError(111, "")
        join(connection, peer)

    task = asyncio.create_task(keep_connected(session, dial, 1))
    await settle()
    assert session.problem == "it cannot be reached: Connection refused"
    await clock.advance(1)
    peer.expect("35=A|34=1|108=5|554=s3cret")
    peer.send("35=5|58=Not today")
    await settle()
    assert session.problem == "it refused the Logon: Not today"
    await clock.advance(1)
    peer.send("35=A|98=0|108=5")
    await settle()
    peer.expect("35=A|34=2", "35=2|7=1|16=0")
    peer.send("35=4|43=Y|36=3|123=Y", 1)
    await clock.advance(7)
    assert session.state == "silent"
    await clock.advance(5.5)
    assert session.problem == "it has been silent for 12 seconds"
    task.cancel()


async def test_a_gap_that_is_never_filled_ends_the_connection():
    server = EchoServer()
    peer = await server.log_on()
    peer.next_out = 5
    for _ in range(4):
        peer.send("35=0")
        await server.clock.advance(20)
    peer.expect("35=A", "35=2|7=2", "35=5|58=Message 2 was not resent")


async def test_early_messages_beyond_the_limit_are_asked_for_again():
    server = EchoServer(limits=Limits(early_bytes=400))
    peer = await server.log_on()
    for number in (3, 4, 5, 6, 2, 7, 5, 6):
        peer.send(f"35=D|11={number}", number)
    await settle()
    assert server.echo.seen == list("234567")
    assert [each[7] for each in peer.take() if each[35] == "2"] == ["2", "5"]


@pytest.mark.parametrize(
    ("bytes_sent", "why"),
    [
        (b"8=FIX.4.4\x019=99999999\x01", "a message is longer than 65,536 bytes"),
        (b"8=FIX nonsense " * 200, "100 garbled messages came in a row"),
    ],
    ids=["endless", "garbled"],
)
async def test_bad_bytes_end_that_connection_alone(bytes_sent, why):
    server = EchoServer()
    peer, other = await server.log_on(), await server.log_on(Peer(server.clock, "OTHER", "ISLD"))
    peer.transport.write(bytes_sent)
    other.send("35=D|11=A")
    await settle()
    assert (peer.connected, server.session.problem) == (False, why)
    other.expect("35=A", "35=D|11=A")


async def test_a_peer_that_never_reads_is_dropped_and_gets_all_later_at_its_own_pace():
    server = EchoServer(limits=Limits(unread_bytes=200_000))
    peer = await server.log_on()
    peer.transport.pause_reading()
    for number in range(2000):
        server.session.send("B", f"148={number}\x0158={'x' * 200}\x01")
        if number % 100 == 0:
            await settle()
    assert server.session.problem == "it has left more than 200,000 bytes unread"

    await server.log_on(peer)
    peer.transport.pause_reading()
    peer.send("35=2|7=2|16=0")
    peer.send("35=D|11=AFTER")
    await settle()
    assert server.session.logged_on
    peer.transport.resume_reading()
    await settle()
    got = peer.take()
    assert [each[148] for each in got if each[35] == "B"] == [str(number) for number in range(2000)]
    got[-1].has("11=AFTER")


async def test_a_flood_of_connections_is_bounded_and_locks_nobody_out():
    server = EchoServer()
    slow_client = server.connect(address="127.0.0.2")
    flood = [server.connect() for _ in range(300)]
    await settle()
    assert sum(each.connected for each in flood) == 63
    slow_client.send("35=A|98=0|108=30")
    await server.clock.advance(11)
    slow_client.expect("35=A")
    assert not any(each.connected for each in flood)


async def test_old_messages_are_pruned_unless_the_peer_never_got_them():
    server = EchoServer()
    peer = await server.log_on()
    peer.send("35=D|11=OLD")
    peer.send("35=5")
    await settle()
    server.session.send("D", "11=UNSENT\x01")
    await server.clock.advance(1)
    server.session.sequence.prune(before=server.clock.now())
    assert [number for number, _ in server.session.sequence.sent(1)] == [4]
