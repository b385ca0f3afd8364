"""The whole gateway on real sockets: with the QuickFIX engine as its client, with TLS, and as the demo."""

import asyncio
import ssl
import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path

import httpx
import pytest
import trustme

from api_client import Refused
from api_client.gateways import GatewaysApi
from api_client.lean_client import LeanClient
from benchmarks.gateway.processes import free_port
from gateway.demo.run import running_demo
from gateway.demo.venue import SimulatedVenue
from gateway.fix.acceptor import Acceptor, listen
from gateway.fix.clock import Clock
from gateway.fix.connection import Engine
from gateway.fix.session import Session
from gateway.fix.settings import SessionSettings
from gateway.fix.store import Store
from gateway.loading import load
from gateway.process import running
from tests.gateway.support.wire import Peer, Received, stamp
from tests.support.orders import working

LOOPBACK = "127.0.0.1"
CONFIG = """
store = "gateway.db"
listen = {{ port = 0, comp_id = "RISKDESK"{listen} }}
venue = {{ port = {port}, comp_id = "ALPFR", target_comp_id = "VENUE", password_file = "password"{venue} }}
clients = [{{ comp_id = "NOVLO1", member = "NOVLO", password_file = "password" }}]
"""
QUICKFIX = """
[DEFAULT]
ConnectionType=initiator
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
NonStopSession=Y
HeartBtInt=30
ReconnectInterval=1
UseDataDictionary=Y
DataDictionary={dictionary}
[SESSION]
BeginString=FIX.4.4
SenderCompID=NOVLO1
TargetCompID=RISKDESK
"""


def client_of(world, user):
    return LeanClient(transport=world.transport, token=world[user].token)


async def eventually(happened):
    async with asyncio.timeout(60):
        while not (await found if asyncio.iscoroutine(found := happened()) else found):
            await asyncio.sleep(0.01)


class EagerVenue(SimulatedVenue):
    def __init__(self, session):
        super().__init__(session)
        self.received = []

    def on_message(self, session, message):
        self.received.append(message.raw)
        super().on_message(session, message)
        self.work(1)


@asynccontextmanager
async def gateway_and_venue(world, folder, top="", tls=None, **more):
    engine, listener = Engine(Store(None)), listen(LOOPBACK, 0)
    venue = EagerVenue(Session(engine, SessionSettings("VENUE", "ALPFR", password="s3cret")))
    serving = asyncio.create_task(Acceptor(engine, [venue.session]).serve(listener, tls))
    (folder / "password").write_text("s3cret\n")
    values = {"listen": "", "venue": "", "port": listener.getsockname()[1]} | more
    (folder / "gateway.toml").write_text(CONFIG.format(**values) + top)
    try:
        async with running(load(folder / "gateway.toml"), client_of(world, "gateway")) as port:
            yield port, venue
    finally:
        serving.cancel()
        venue.session.close()


@pytest.fixture(autouse=True)
def end_long_polls(world):
    yield
    world.backend.closing = True


async def test_quickfix_trades_through_the_gateway_and_rejects_nothing(world, tmp_path, shared_data, caplog):
    dictionary, lines = shared_data / "fix44" / "FIX44.xml", []

    async def read_until(start):
        async with asyncio.timeout(60):
            while not (line := await engine.stdout.readline()).startswith(start):
                assert line, "QuickFIX has ended"
                lines.append(line)
        lines.append(line)
        return line

    async def answer(fields):
        while (found := Received((await read_until(b"in "))[3:-1]))[35] in "01":
            pass
        return found.has(fields)

    def send(kind, fields):
        body = f"{fields}|55=FESX|54=1" + f"|60={stamp(time.time())}" * (kind != "H")
        engine.stdin.write(b"send %b\n" % Peer(Clock(), "NOVLO1", "RISKDESK").message(f"35={kind}|{body}"))

    terms = "453=2|448=TRD002|447=D|452=12|448=NOVLO|447=D|452=1|1=A1|200=202703|40=2|44=5000"
    async with gateway_and_venue(world, tmp_path, f'dictionary = "{dictionary}"') as (port, venue):
        (tmp_path / "quickfix.cfg").write_text(QUICKFIX.format(port=port, dictionary=dictionary))
        program = Path(__file__).parent / "support" / "quickfix_peer.py"
        pipes = {"stdin": asyncio.subprocess.PIPE, "stdout": asyncio.subprocess.PIPE}
        engine = await asyncio.create_subprocess_exec(
            sys.executable, program, tmp_path / "quickfix.cfg", **pipes
        )
        try:
            await read_until(b"logon")
            for kind, fields, wanted in (
                ("D", f"11=A|38=10|{terms}", "11=A|39=0"),
                ("G", f"11=B|41=A|38=20|{terms}", "11=B|41=A|150=5"),
                ("D", f"11=C|38=10|{terms}", "11=C|39=0"),
                ("F", "11=D|41=C", "11=D|41=C|39=4"),
                ("F", "11=E|41=NONE", "35=9|102=1"),
                ("D", f"11=F|38=10|{terms}".replace("TRD002", "NOBODY"), "11=F|39=8"),
                ("H", "11=C", "150=I|39=4"),
                ("q", "11=G|530=7", "35=j|380=3"),
            ):
                send(kind, fields)
                await answer(wanted)
            venue.fill(*venue.book.values(), 5)
            await answer("11=B|150=F|151=15")
            await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Test")
            await answer("11=B|39=4|58=halted: NOVLO is halted")
            send("G", f"11=H|41=B|38=20|{terms}")
            await answer("35=9|434=2")

            assert len(venue.received) == 5
            for raw in venue.received:
                engine.stdin.write(b"validate %b\n" % raw)
                await read_until(b"valid")
            engine.stdin.close()
            await answer("35=5")
        finally:
            engine.kill()
            await engine.wait()
    assert [
        line for line in lines if b"\x0135=3\x01" in line or (line.startswith(b"out") and b"35=j" in line)
    ] == []
    [message_log] = (tmp_path / "fix-log").iterdir()
    assert message_log.read_text().count("554=***") == 2
    assert "s3cret" not in message_log.read_text() + caplog.text
    assert b"s3cret" not in (tmp_path / "gateway.db").read_bytes()


async def test_tls_on_both_sides_with_health_and_metrics(world, tmp_path):
    authority, monitor = trustme.CA(), free_port()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    certificate = authority.issue_cert(LOOPBACK)
    certificate.private_key_and_cert_chain_pem.write_to_path(tmp_path / "tls.pem")
    server_side, client_side = (
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER),
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
    )
    certificate.configure_cert(server_side)
    authority.configure_trust(client_side)
    options = {
        "listen": ', tls_cert = "tls.pem", tls_key = "tls.pem", tls_client_ca = "ca.pem"',
        "venue": ', tls = true, tls_ca = "ca.pem", reconnect_seconds = 600',
    }

    async def log_on(tls):
        peer = Peer(Clock(), "NOVLO1", "RISKDESK")
        await asyncio.get_running_loop().create_connection(lambda: peer, LOOPBACK, port, ssl=tls)
        peer.send("35=A|98=0|108=30|554=s3cret")
        await eventually(lambda: peer.inbox or not peer.connected)
        return peer

    async with (
        gateway_and_venue(world, tmp_path, f"monitor.port = {monitor}", server_side, **options) as (
            port,
            venue,
        ),
        httpx.AsyncClient(base_url=f"http://{LOOPBACK}:{monitor}", trust_env=False) as http,
    ):
        assert [(await log_on(tls)).inbox for tls in (None, client_side)] == [[], []]
        certificate.configure_cert(client_side)
        peer = await log_on(client_side)
        peer.send("35=D|50=TRD001|11=A|1=A1|55=FESX|54=1|38=1")
        peer.send("35=D|50=TRD001|11=B|1=A1|55=NONE|54=1|38=1")
        await eventually(lambda: len(peer.inbox) == 3)
        assert {each.get(11): each.get(39) for each in peer.inbox[1:]} == {"A": "0", "B": "8"}

        assert (await http.get("/healthz")).json()["status"] == "ok"
        metrics = (await http.get("/metrics")).text
        assert 'riskdesk_gateway_refusals_total{reason="unknown_product"} 1.0' in metrics
        assert "riskdesk_gateway_open_orders 1.0" in metrics
        assert "riskdesk_gateway_refused_connections_total 2.0" in metrics
        venue.session.link.log_out("Closing time")
        await eventually(lambda: not venue.session.link)
        health = await http.get("/healthz")
        assert (health.status_code, health.json()["venue"]) == (503, "it logged out: Closing time")
        peer.transport.abort()
    [gateway] = await GatewaysApi(world["alp1"]).gateways()
    assert gateway.trouble == "stopped"


async def test_a_flood_of_silent_sockets_is_bounded_and_locks_nobody_out(world, tmp_path):
    async def connect():
        peer = Peer(Clock(), "NOVLO1", "RISKDESK")
        await asyncio.get_running_loop().create_connection(lambda: peer, LOOPBACK, port)
        return peer

    async with gateway_and_venue(world, tmp_path) as (port, _):
        *flood, client = [await connect() for _ in range(150)]
        client.send("35=A|98=0|108=30|554=s3cret")
        await eventually(lambda: client.inbox and sum(each.connected for each in flood) < 64)
        client.expect("35=A")
        assert flood[-1].connected
        for each in (*flood, client):
            each.transport.abort()


async def test_a_token_without_the_role_stops_the_start(world, tmp_path):
    (tmp_path / "password").write_text("s3cret")
    (tmp_path / "gateway.toml").write_text(CONFIG.format(listen="", venue="", port=free_port()))
    with pytest.raises(Refused, match="alp1's, who does not have the Gateway role"):
        async with running(load(tmp_path / "gateway.toml"), client_of(world, "alp1")):
            pass


async def test_the_demo_rests_300_orders_and_confirms_their_stop(world, monkeypatch):
    monkeypatch.setattr("gateway.demo.run.VENUE_REQUESTS_A_STEP", 300)

    async def resting():
        return len(await working(world)) == 300

    async def confirmed():
        return (await world["alp1"].member("NOVLO")).cancels_outstanding == 0

    async with LeanClient(transport=world.transport) as server, running_demo(server):
        await eventually(resting)
        stop = await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Test")
        assert [each.detail["count"] for each in stop.events if each.type == "orders_deleted"] == [300]
        await eventually(confirmed)
