import os
import sys

import httpx
import pytest
import trustme

from api_client import Client, ConfigError, OutcomeUnknown, ReadOnly, Unreachable
from tests.support.arp import LIMIT
from tests.support.process import Server

COMMAND = {"type": "set_arp_limit", **LIMIT, "amount": 1_000}


def answering(respond):
    return Client(transport=httpx.MockTransport(respond), token="t")


@pytest.mark.parametrize(
    "url",
    ["http://risk.example", "ftp://localhost", "localhost:8000", "https://a:b@risk.example", "http://[", ""],
)
def test_an_unsafe_or_senseless_address_is_refused_before_anything_is_sent(url):
    with pytest.raises(ConfigError):
        Client(url, transport=httpx.MockTransport(pytest.fail))


@pytest.mark.parametrize(
    ("url", "allowed"),
    [("http://[::1]:1", False), ("http://127.0.0.2", False), ("http://risk.example", True)],
)
async def test_plain_http_is_for_loopback_unless_told_otherwise(url, allowed):
    transport = httpx.MockTransport(lambda request: httpx.Response(200, json={"items": []}))
    assert await Client(url, allow_plain_http=allowed, transport=transport).members() == []


async def test_tls_is_verified_and_a_private_ca_is_taken(sqlite, tmp_path):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
        pem := tmp_path / "server.pem"
    )
    with Server("--db", sqlite.fresh(), "--tls-cert", pem, "--tls-key", pem) as server:
        async with Client(server.url) as client:
            with pytest.raises(Unreachable, match="CERTIFICATE_VERIFY_FAILED"):
                await client.health()
        async with Client(server.url, ca_file=tmp_path / "ca.pem", timeout=60) as client:
            assert (await client.health()).status == "ok"


async def test_a_read_only_client_previews_but_sends_no_write(world):
    client = Client(transport=world.transport, token=world["alp1"].token, read_only=True)
    assert (await client.preview(COMMAND)).preview
    for write in (client.submit(COMMAND), client.approve("R1"), client.reject("R1"), client.post_figures([])):
        with pytest.raises(ReadOnly):
            await write
    assert await client.arp_limits() == []


@pytest.mark.parametrize(
    ("failure", "unknown"),
    [
        (httpx.ConnectError("refused"), False),
        (httpx.ReadTimeout(""), True),
        (httpx.Response(502), True),
        (httpx.Response(200, text="<html>"), True),
    ],
)
async def test_a_write_that_may_have_arrived_has_an_unknown_outcome(failure, unknown):
    def respond(request):
        if isinstance(failure, Exception):
            raise failure
        return failure

    with pytest.raises(Unreachable) as caught:
        await answering(respond).submit(COMMAND, key="k")
    assert isinstance(caught.value, OutcomeUnknown) == unknown
    assert getattr(caught.value, "idempotency_key", "k") == "k"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ALL_PROXY", "socks://anna:hidden@127.0.0.1:1080"),
        ("http_proxy", "ftp://anna:hidden@127.0.0.1"),
        ("HTTPS_PROXY", "http://anna:hidden@127.0.0.1:port"),
        ("HTTPS_PROXY", "anna:hidden@127.0.0.1:99999"),
        ("ALL_PROXY", "socks5://anna:hidden@127.0.0.1:1080"),
        ("NO_PROXY", "localhost,[::1"),
    ],
)
def test_a_proxy_variable_that_cannot_be_used_is_named_without_its_value(monkeypatch, name, value):
    for each in [each for each in os.environ if each.lower().endswith("_proxy")]:
        monkeypatch.delenv(each)
    monkeypatch.setitem(sys.modules, "socksio", None)
    monkeypatch.setenv(name, value)
    with pytest.raises(ConfigError, match=name) as refusal:
        Client("https://127.0.0.1:1")
    assert "hidden" not in str(refusal.value)

    monkeypatch.setenv("no_proxy", "*")
    assert Client("https://127.0.0.1:1").url
