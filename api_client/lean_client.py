"""A client for a caller to which each millisecond counts, such as the FIX gateway."""

import asyncio
from pathlib import Path
from typing import Any, cast
from urllib.request import getproxies

import httptools
import httpx
from msgspec import DecodeError, Struct, json

from api_client.client import Client
from api_client.errors import OutcomeUnknown
from api_client.transport import OFFLINE_URL, _header_text, _tls

MAX_ANSWER_BYTES = 64 * 1024 * 1024
# Servers and proxies close an idle connection after five seconds or more.
IDLE_SECONDS = 4
_ORDERS = "/v1/orders"


class LeanVerdict(Struct, gc=False):
    accepted: bool
    reason: str | None = None
    delay_ms: int = 0
    message: str | None = None


class _Verdicts(Struct):
    items: list[LeanVerdict]


class _Exchange(asyncio.Protocol):
    """One connection. The methods that start with `on_` are the parser's callbacks."""

    def __init__(self) -> None:
        self.idle_since = 0.0
        self._parser = httptools.HttpResponseParser(self)
        self._answer: asyncio.Future[tuple[int, bytes]] | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.socket = cast(asyncio.Transport, transport)

    def ask(self, request: bytes) -> asyncio.Future[tuple[int, bytes]]:
        self._body = bytearray()
        self._answer = asyncio.get_running_loop().create_future()
        self.socket.write(request)
        return self._answer

    def data_received(self, data: bytes) -> None:
        if not self._answer or self._answer.done() or len(self._body) > MAX_ANSWER_BYTES:
            self.socket.abort()
            return
        try:
            self._parser.feed_data(data)
        except (httptools.HttpParserError, httptools.HttpParserUpgrade):
            self.socket.abort()

    def on_body(self, body: bytes) -> None:
        self._body += body

    def on_message_complete(self) -> None:
        if not self._parser.should_keep_alive():
            self.socket.close()
        if self._answer and not self._answer.done():
            self._answer.set_result((self._parser.get_status_code(), bytes(self._body)))

    def connection_lost(self, exc: Exception | None) -> None:
        if self._answer and not self._answer.done():
            self._answer.set_exception(httpx.ReadError("the connection broke"))


class LeanClient(Client):
    """Posts orders straight on a socket, without httpx's work. All else goes through httpx."""

    def __init__(self, url: str = OFFLINE_URL, *, ca_file: Path | None = None, **options: Any) -> None:
        super().__init__(url, ca_file=ca_file, **options)
        self._address = address = self._http.build_request("POST", _ORDERS).url
        self._tls = _tls(ca_file) if address.scheme == "https" else None
        self._direct = not (
            options.get("transport") or (self._tls and getproxies().keys() & {"https", "all"})
        )
        self._start = f"POST {address.raw_path.decode()} HTTP/1.1\r\nHost: {address.netloc.decode()}\r\n"
        self._idle: list[_Exchange] = []

    async def post_batch(self, items: bytes, key: str) -> list[LeanVerdict]:
        """Like `PretradeApi.post_orders`, for a list of items that is JSON already."""
        if self._direct and self.token and not self.read_only:
            content = await self._post_directly(b'{"items":%b}' % items, self.token, key)
        else:
            content = (
                await self.request("POST", _ORDERS, body={"items": json.decode(items)}, key=key)
            ).content
        try:
            return json.decode(content, type=_Verdicts).items
        except DecodeError:
            raise OutcomeUnknown(
                f"The answer from {_ORDERS} is not one that this client understands.", key
            ) from None

    async def close(self) -> None:
        while self._idle:
            self._idle.pop().socket.abort()
        await super().close()

    async def _post_directly(self, body: bytes, token: str, key: str) -> bytes:
        head = (
            f"{self._start}Authorization: Bearer {_header_text(token, 'The token')}\r\n"
            f"Idempotency-Key: {_header_text(key, 'An idempotency key')}\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        with self._failures_named(True, key):
            status, content = await self._exchange(head.encode() + body, self.timeout)
        if status != httpx.codes.OK:
            raise self._error(httpx.Response(status, content=content), True, key)
        return content

    async def _exchange(self, request: bytes, seconds: float) -> tuple[int, bytes]:
        now = asyncio.get_running_loop().time
        exchange = self._reusable(now()) or await self._connect(seconds)
        try:
            async with asyncio.timeout(seconds):
                answer = await exchange.ask(request)
        except BaseException as error:
            exchange.socket.abort()
            raise (httpx.ReadTimeout("") if isinstance(error, TimeoutError) else error) from None
        exchange.idle_since = now()
        self._idle.append(exchange)
        return answer

    def _reusable(self, now: float) -> _Exchange | None:
        while self._idle:
            exchange = self._idle.pop()
            if now - exchange.idle_since < IDLE_SECONDS and not exchange.socket.is_closing():
                return exchange
            exchange.socket.abort()
        return None

    async def _connect(self, seconds: float) -> _Exchange:
        loop, address = asyncio.get_running_loop(), self._address
        port = address.port or (443 if self._tls else 80)
        try:
            async with asyncio.timeout(seconds):
                return (await loop.create_connection(_Exchange, address.host, port, ssl=self._tls))[1]
        except TimeoutError:
            raise httpx.ConnectTimeout("") from None
        except OSError as error:
            raise httpx.ConnectError(str(error)) from None
