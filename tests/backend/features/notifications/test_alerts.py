"""Alerts go through the real Apprise, to a mail server and an HTTP server on loopback."""

import asyncio
import email
import email.policy
import json
import socket
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from aiosmtpd.controller import Controller

from backend.core.alert_routes import receivers_of
from backend.core.settings import Settings
from backend.features.notifications import alerts, delivery
from domain.events import EventDraft, Severity
from tests.support.arp import set_limit
from tests.support.cli import riskdesk
from tests.support.reports import make_house_administrator, notices, stop

on_sqlite = pytest.mark.parametrize("databases", ["sqlite"], indirect=True)


class Pager(HTTPServer):
    """Keeps each message with its path. It answers with `status`, once `may_answer` is set."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            self.server.asked.set()
            self.server.may_answer.wait(60)
            if self.server.status == 200:
                self.server.taken.append({"path": self.path, **body})
            self.send_response(self.server.status)
            self.end_headers()

        def log_message(self, *_):
            pass

    def __init__(self):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.taken, self.status = [], 200
        self.asked, self.may_answer = threading.Event(), threading.Event()
        self.may_answer.set()

    def address(self, path, scheme="json"):
        return f"{scheme}://127.0.0.1:{self.server_port}/{path}"

    def take(self):
        taken, self.taken = self.taken, []
        return [(each["path"].strip("/"), each["title"]) for each in taken]


@pytest.fixture
def pager(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with Pager() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.may_answer.set()
        server.shutdown()


@pytest.fixture
def mailbox():
    class Mailbox(list):
        arrived = threading.Event()

        async def handle_DATA(self, server, session, envelope):
            self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            self.arrived.set()
            return "250 OK"

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    controller = Controller(box := Mailbox(), "127.0.0.1", port, server_hostname="localhost")
    controller.start()
    box.address = f"mailto://127.0.0.1:{port}?from=riskdesk@firm.example&to=night@firm.example"
    yield box
    controller.stop()


@pytest.fixture
def world_with(make_world):
    def make(*routes):
        world = make_world(settings=Settings(alerts=routes))
        world.clock.advance(seconds=1)
        send(world, seconds=0)
        return world

    return make


def send(world, **later):
    world.clock.advance(**later)
    for receiver in receivers_of(world.backend.settings.alerts):
        delivery.open_queue(world.backend, receiver.name, world.clock())
        alerts.send_due(world.backend, receiver)


def raise_alerts(world, count=1, **fields):
    with world.backend.writing() as tx:
        for _ in range(count):
            fields = {"text": "Trouble", "member": "NOVLO", "severity": Severity.WARNING} | fields
            tx.emit(EventDraft(type="trouble", alert=True, **fields))


async def acknowledge(user):
    await user.do("acknowledge_alerts", seqs=(await user.board()).alerts)


async def test_each_organisation_gets_what_it_may_see_of_the_severity_it_chose(world_with, pager):
    routes = [
        {"organisation": each, "to": pager.address(each)} for each in ("HOUSE", "ALPFR", "ORBAM", "BERZH")
    ]
    world = world_with(
        *routes, {"organisation": "NOVLO", "to": pager.address("night"), "severity": "critical"}
    )
    await set_limit(world, level=1)
    await world.post_figures("NOVLO", total_margin=2_000_000)
    send(world, seconds=1)
    assert [path for path, _ in pager.take()] == ["HOUSE", "ALPFR"]

    await stop(world)
    send(world, minutes=1)
    send(world, minutes=1)
    assert pager.taken[-1]["message"].startswith("CRITICAL NOVLO is halted")
    assert [path for path, _ in pager.take()] == ["HOUSE", "ALPFR", "night"]


async def test_only_what_the_organisation_leaves_unacknowledged_is_escalated_once(world_with, pager):
    route = {"organisation": "ALPFR", "to": pager.address("desk"), "escalate_to": pager.address("boss")}
    world = world_with(route | {"escalate_minutes": 5})
    raise_alerts(world)
    send(world, seconds=0)
    await acknowledge(world["alp1"])
    raise_alerts(world, member="ORBAM")
    await acknowledge(world["ops1"])
    send(world, minutes=4, seconds=59)
    assert [path for path, _ in pager.take()] == ["desk", "desk"]

    send(world, seconds=1)
    send(world, hours=1)
    assert pager.take() == [("boss", "[Riskdesk ALPFR] NOT ACKNOWLEDGED, warning: ORBAM trouble")]


async def test_a_flood_is_one_message_with_the_worst_first(world_with, pager):
    world = world_with({"organisation": "ALPFR", "to": pager.address("desk")})
    raise_alerts(world)
    send(world, seconds=0)
    raise_alerts(world, 500)
    raise_alerts(world, text="Halted", severity=Severity.CRITICAL)
    send(world, seconds=29)
    assert len(pager.take()) == 1

    send(world, seconds=1)
    send(world, minutes=1)
    first, *_, last = pager.taken[0]["message"].splitlines()
    assert first.startswith("CRITICAL NOVLO: Halted (2026-12-21 14:00:01 CET")
    assert last == "And 481 more, which the console lists."
    assert pager.take() == [("desk", "[Riskdesk ALPFR] 501 alerts, 1 of them critical")]


async def test_delivery_outlasts_an_outage_and_a_restart_and_two_servers_send_once(world_with, pager, caplog):
    world = world_with({"organisation": "ALPFR", "to": pager.address("secret-token")})
    pager.status = 500
    raise_alerts(world)
    for _ in range(3):
        send(world, seconds=30)
    told = [await notices(world[user]) for user in ("alp1", "ops1", "ber1")]
    assert told == [["alerts to ALPFR are not getting through"]] * 2 + [[]]
    logged = str([vars(record) for record in caplog.records])
    assert ("500" in logged, "secret-token" in logged) == (True, False)

    pager.status = 200
    with closing(world.second_server()) as restarted:
        for server in (restarted, world):
            send(server, seconds=30)
    assert len(pager.take()) == 1
    assert await notices(world["alp1"]) == []


@on_sqlite
async def test_a_service_that_hangs_holds_up_neither_a_stop_nor_another_address(make_world, pager, mailbox):
    world = make_world(
        settings=Settings(alerts=[{"organisation": "ALPFR", "to": [pager.address("x"), mailbox.address]}])
    )
    pager.may_answer.clear()
    await stop(world)
    service = asyncio.create_task(alerts.send_alerts(world.backend))
    assert await asyncio.to_thread(pager.asked.wait, 60)
    await stop(world, member="ORBAM")
    assert await asyncio.to_thread(mailbox.arrived.wait, 60)
    assert pager.taken == []
    service.cancel()
    await asyncio.wait([service])


@on_sqlite
async def test_a_users_text_stays_text_in_mail_and_chat(world_with, pager, mailbox):
    world = world_with({"organisation": "ALPFR", "to": [mailbox.address, pager.address("token", "mmost")]})
    raise_alerts(world, text="<b>Grüße</b> @all [pay](http://x.example)\r\nBcc: x@y.example\u202e")
    send(world, seconds=0)

    (mail,), (chat,) = mailbox, pager.taken
    assert (mail["Subject"], mail["Bcc"]) == ("[Riskdesk ALPFR] warning: NOVLO trouble", None)
    assert mail.get_content_type() == "text/plain"
    assert "<b>Grüße</b> @all [pay](http://x.example)" in mail.get_content()
    assert [part for part in ("@all", "](", "\nBcc", "\u202e") if part in chat["text"]] == []
    assert "Grüße" in chat["text"]


async def test_a_firm_that_stands_for_the_house_gets_its_alerts_but_each_only_once(world_with, pager):
    world = world_with({"organisation": "ALPFR", "to": pager.address("desk")})
    make_house_administrator(world, "alp1")
    raise_alerts(world, member=None, audience=())
    raise_alerts(world)
    send(world, seconds=0)
    assert pager.take() == [("desk", "[Riskdesk ALPFR] 2 alerts, 2 of them warning")]
    assert (await world["alp1"].board()).alert_count == 2


@on_sqlite
async def test_the_house_is_told_of_an_address_for_nobody(world_with, pager):
    world = world_with({"organisation": "ALPRF", "to": pager.address("desk")})
    assert await notices(world["ops1"]) == ["alerts are set for ALPRF, which is no member"]


def test_a_verb_sends_a_test_and_no_error_shows_an_address(tmp_path, pager, mailbox):
    def run(address, *more):
        (tmp_path / "server.toml").write_text(
            f'[[alerts]]\norganisation = "ALPFR"\nto = "{mailbox.address}"\nescalate_to = ["{address}"]\n'
        )
        result = riskdesk("send-test-alert", "--config", tmp_path / "server.toml", "--format", "csv", *more)
        assert "secret" not in result.stdout + result.stderr
        return result

    assert run(pager.address("secret")).exit_code == 0
    assert [mailbox[0]["Subject"], pager.taken[0]["title"]] == ["[Riskdesk ALPFR] Test"] * 2
    pager.status = 403
    failed = run(pager.address("secret"))
    assert (failed.exit_code, "ALPFR info escalate_to 1,json,failed" in failed.stdout) == (3, True)
    unknown = run("pigeon://secret")
    assert (unknown.exit_code, "`ALPFR info escalate_to 1` is not one" in unknown.stderr) == (2, True)
    assert run(pager.address("secret"), "--organisation", "BERZH").exit_code == 2
