import asyncio
import hmac
import json
import runpy
import ssl
from contextlib import closing

import httpx
import pytest
import trustme

from backend.core.settings import Settings
from backend.db import installation
from backend.db.database import Database
from backend.features.notifications import delivery, webhook
from backend.features.notifications.tables import deliveries
from tests.support.arp import set_limit
from tests.support.reports import EXAMPLES, notices, stop

SETTINGS = Settings(webhook_url="http://127.0.0.1/hook?token=hidden", webhook_secret="s3cret")


class Receiver:
    """Answers with `statuses` in turn, and then with 200. An exception among them is raised."""

    def __init__(self, *statuses):
        self.statuses, self.requests = list(statuses), []
        self.client = httpx.AsyncClient(transport=httpx.MockTransport(self.answer))

    async def answer(self, request):
        self.requests.append(request)
        status = self.statuses.pop(0) if self.statuses else 200
        if isinstance(status, Exception):
            raise status
        return httpx.Response(status, headers={"Location": "/elsewhere"})

    @property
    def members(self):
        return [json.loads(request.content)["member"] for request in self.requests]


@pytest.fixture
async def world(make_world):
    world = make_world(settings=SETTINGS)
    await stop(world, "ber1", "KITPA")
    world.clock.advance(seconds=1)
    delivery.open_queue(world.backend, webhook.RECEIVER, world.clock())
    return world


async def test_breaches_and_halts_since_the_start_are_sent_signed(world):
    await set_limit(world, level=3)
    await world.post_figures("NOVLO", total_margin=2_000_000)
    receiver = Receiver()
    assert await webhook.send_due(world.backend, receiver.client)
    assert not await webhook.send_due(world.backend, receiver.client)
    assert [json.loads(each.content)["type"] for each in receiver.requests] == webhook.EVENT_TYPES
    log_id = (await world["ops1"].events(limit=1)).log_id
    for request in receiver.requests:
        assert request.headers["Riskdesk-Log-Id"] == json.loads(request.content)["log_id"] == log_id
        signed = f"{request.headers['Riskdesk-Timestamp']}.".encode() + request.content
        assert (
            request.headers["Riskdesk-Signature"]
            == "sha256=" + hmac.digest(b"s3cret", signed, "sha256").hex()
        )


async def test_a_failure_is_tried_again_after_a_growing_pause_and_nothing_overtakes_it(world, caplog):
    await stop(world)
    await stop(world, member="ORBAM")
    receiver, tries = Receiver(500, httpx.ConnectError(SETTINGS.webhook_url), 302), []
    for second in range(10):
        if await webhook.send_due(world.backend, receiver.client):
            tries.append(second)
        if second == 3:
            assert await notices(world["ops1"]) == ["webhook fails: HTTP 302"]
        world.clock.advance(seconds=1)
    assert tries == [0, 1, 3, 7]
    assert receiver.members == ["NOVLO"] * 4 + ["ORBAM"]
    assert await notices(world["ops1"]) == []
    assert "hidden" not in str([vars(record) for record in caplog.records])


async def test_one_server_sends_at_a_time_and_another_takes_over_from_a_dead_one(world):
    peer, receiver = world.second_server(), Receiver()
    delivery.open_queue(peer.backend, webhook.RECEIVER, world.clock())
    await stop(world)
    abandoned = webhook.take_lease(world.backend)
    await stop(world, member="ORBAM")
    assert not await webhook.send_due(peer.backend, receiver.client)
    world.clock.advance(seconds=30)
    assert await webhook.send_due(peer.backend, receiver.client)
    delivery.release_lease(world.backend, abandoned, abandoned.due[0].seq, None)
    assert not await webhook.send_due(world.backend, receiver.client)
    assert receiver.members == ["NOVLO", "ORBAM"]
    peer.close()


@pytest.mark.parametrize("databases", ["sqlite"], indirect=True)
async def test_a_receiver_under_a_private_ca_that_hangs_holds_up_no_stop(make_world, tmp_path):
    asked, hang_up = asyncio.Event(), asyncio.Event()
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(ca := tmp_path / "ca.pem")

    async def never_answer(reader, writer):
        await reader.readuntil(b"member_halted")
        asked.set()
        await hang_up.wait()
        writer.transport.abort()

    async with await asyncio.start_server(never_answer, "127.0.0.1", ssl=tls) as server, asyncio.timeout(30):
        url = f"https://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        world = make_world(settings=Settings(webhook_url=url, webhook_secret="s3cret", webhook_ca_file=ca))
        service = asyncio.create_task(webhook.send_alerts(world.backend))
        await stop(world)
        await asked.wait()
        await stop(world, member="ORBAM")
        assert (await world["alp1"].member("ORBAM")).status == "HALT"
        service.cancel()
        hang_up.set()
        await asyncio.wait([service])


def test_an_upgrade_keeps_the_place_of_the_webhook(databases):
    with closing(Database(databases.empty(), durable=False)) as database:
        if database.file:
            database.file.touch()
        installation.migrate(database, "0006")
        with database.writing() as connection:
            connection.exec_driver_sql("INSERT INTO webhook VALUES (1, 42, 0, 7, 3, 'HTTP 500')")
            connection.commit()
        installation.migrate(database)
        with database.reading() as connection:
            (row,) = connection.execute(deliveries.select())
    assert (row.receiver, row.delivered, row.failures, row.last_error) == ("webhook", 42, 3, "HTTP 500")


def test_the_example_receiver_skips_a_repeat_but_not_a_number_that_a_restore_uses_again(monkeypatch, capsys):
    monkeypatch.setenv("WEBHOOK_SECRET", "s3cret")
    receiver = runpy.run_path(str(EXAMPLES / "webhook_receiver.py"))["Receiver"]
    for log_id, seq, member in [("a", 9, "NOVLO"), ("a", 9, "NOVLO"), ("b", 7, "ORBAM")]:
        receiver.take(None, {"log_id": log_id, "seq": seq, "type": "halt", "member": member, "text": "x"})
    assert capsys.readouterr().out == "9 halt NOVLO x\n7 halt ORBAM x\n"
