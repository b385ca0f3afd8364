"""The short way, for orders and for a buffered client, gives the answers and the errors that httpx would."""

import asyncio
import gzip
import ssl
from contextlib import asynccontextmanager

import httpx
import pytest
import trustme

from api_client import Client, LoggedOut, OutcomeUnknown, Unreachable
from api_client.lean_client import LeanClient
from domain.base import Items

ITEMS = b'[{"action":"cancel","id":"A"}]'
GOOD = b'{"items": [{"id": "A", "accepted": true}]}'


def answer(body, status=b"200 OK", more=b""):
    return b"HTTP/1.1 %b\r\nContent-Length: %d\r\n%b\r\n%b" % (status, len(body), more, body)


@asynccontextmanager
async def answering(reply, tls=None):
    """Gives its address, and a list of the requests on each connection. With no `reply` it stays silent."""
    connections = []

    async def serve(reader, writer):
        connections.append(requests := [])
        while data := await reader.read(9999):
            requests.append(data)
            if reply and data.endswith(b"]}"):
                writer.write(reply)
                if not reply.endswith((b"}", b"\n")):
                    break
        writer.close()

    server = await asyncio.start_server(serve, "127.0.0.1", 0, ssl=tls)
    yield f"http{'s' * bool(tls)}://127.0.0.1:{server.sockets[0].getsockname()[1]}/desk", connections
    server.close()


@pytest.fixture
def private_tls(tmp_path, monkeypatch):
    """A server's side of TLS, whose authority is in ca.pem."""
    monkeypatch.setattr("api_client.proxies.getproxies", dict)
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    return tls


@pytest.mark.parametrize(
    ("reply", "connections_used"),
    [
        (answer(GOOD), 1),
        (answer(GOOD, more=b"Connection: close\r\n"), 2),
        (
            b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n%b\r\n0\r\n\r\n" % (len(GOOD), GOOD),
            1,
        ),
    ],
    ids=["kept", "closed", "chunked"],
)
async def test_orders_are_posted_over_tls(tmp_path, private_tls, reply, connections_used):
    async with answering(reply, private_tls) as (url, connections):
        async with LeanClient(url, token="T", ca_file=tmp_path / "ca.pem") as client:
            for _ in range(2):
                assert (await client.post_batch(ITEMS, "K"))[0].accepted
        async with LeanClient(url, token="T") as client:
            with pytest.raises(Unreachable, match="CERTIFICATE_VERIFY_FAILED"):
                await client.post_batch(ITEMS, "K")
    assert len(connections) == connections_used
    assert connections[0][0].startswith(b"POST /desk/v1/orders HTTP/1.1\r\n")
    assert b"Authorization: Bearer T\r\nIdempotency-Key: K\r\n" in connections[0][0]


@pytest.mark.parametrize("way", ["direct", "buffered", "httpcore"])
@pytest.mark.parametrize(
    ("reply", "error"),
    [
        (answer(b'{"code": "not_logged_in"}', b"401 No"), LoggedOut),
        (answer(b"{}", b"503 Away"), OutcomeUnknown),
        (answer(b"{}"), OutcomeUnknown),
        (answer(GOOD)[:-5], OutcomeUnknown),
        (b"not HTTP\n", OutcomeUnknown),
        (None, OutcomeUnknown),
    ],
    ids=range(6),
)
async def test_failures_are_the_same(way, reply, error):
    options = {
        "token": "T",
        "timeout": 5 if reply else 0.2,
        "transport": httpx.AsyncHTTPTransport(verify=False) if way == "httpcore" else None,
    }
    async with answering(reply) as (url, _), LeanClient(url, buffered=True, **options) as client:
        with pytest.raises(error):
            await (post(client) if way == "buffered" else client.post_batch(ITEMS, "K"))


async def post(client):
    return await client.post("/v1/orders", {"items": []}, Items[dict], key="K", text="ü &")


@pytest.mark.parametrize("buffered", [True, False])
@pytest.mark.parametrize(
    "reply",
    [
        answer(GOOD),
        b"HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n" + answer(GOOD),
        b"HTTP/1.0 200 OK\r\n\r\n%b " % GOOD,
        answer(gzip.compress(GOOD), more=b"Content-Encoding: gzip\r\nConnection: close\r\n"),
    ],
    ids=["plain", "interim", "no length", "compressed"],
)
async def test_what_a_proxy_may_make_of_an_answer_is_understood(buffered, reply):
    async with answering(reply) as (url, connections), Client(url, buffered=buffered) as client:
        assert (await post(client)).items == [{"id": "A", "accepted": True}]
    assert connections[0][0].startswith(b"POST /desk/v1/orders?text=%C3%BC+%26 HTTP/1.1\r\nHost: 127.0.0.1:")


async def test_a_buffered_client_verifies_tls_and_names_a_refused_connection(tmp_path, private_tls):
    async with answering(answer(GOOD), private_tls) as (url, _):
        async with Client(url, buffered=True, ca_file=tmp_path / "ca.pem") as client:
            assert (await post(client)).items
        async with Client(url, buffered=True) as client:
            with pytest.raises(Unreachable, match="CERTIFICATE_VERIFY_FAILED"):
                await post(client)
    async with Client(url, buffered=True) as client:
        with pytest.raises(Unreachable, match="Connection refused") as failure:
            await post(client)
    assert not isinstance(failure.value, OutcomeUnknown)
