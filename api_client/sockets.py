"""HTTP/1.1 straight on asyncio's sockets. It is much quicker than httpcore to import and to run."""

import asyncio
import os
import ssl
from collections.abc import Callable
from typing import NamedTuple, cast

import httptools
import httpx

# Servers and proxies close an idle connection after five seconds or more.
IDLE_SECONDS = 4
# How long one of a host's addresses is tried alone, before the next is tried beside it.
HEAD_START_SECONDS = 0.25


class Answer(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    body: bytes


class _Exchange(asyncio.Protocol):
    """One connection. The methods that start with `on_` are the parser's callbacks."""

    def __init__(self, max_bytes: float) -> None:
        self.idle_since = 0.0
        self._max_bytes = max_bytes
        self._parser = httptools.HttpResponseParser(self)
        self._answer: asyncio.Future[Answer] | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.socket = cast(asyncio.Transport, transport)

    def ask(self, request: bytes, progress: Callable[[], None] | None) -> asyncio.Future[Answer]:
        self._progress, self._body, self._ends_with_connection = progress, bytearray(), False
        self._answer = asyncio.get_running_loop().create_future()
        self.socket.write(request)
        return self._answer

    @property
    def _is_awaited(self) -> bool:
        return self._answer is not None and not self._answer.done()

    def resume_writing(self) -> None:
        if self._is_awaited and self._progress:
            self._progress()

    def data_received(self, data: bytes) -> None:
        if not self._is_awaited or len(self._body) > self._max_bytes:
            self._break_off()
            return
        if self._progress:
            self._progress()
        try:
            self._parser.feed_data(data)
        except (httptools.HttpParserError, httptools.HttpParserUpgrade):
            self._break_off()

    def _break_off(self) -> None:
        self._ends_with_connection = False
        self.socket.abort()

    def on_message_begin(self) -> None:
        self._headers: list[tuple[bytes, bytes]] = []

    def on_header(self, name: bytes, value: bytes) -> None:
        self._headers.append((name.lower(), value))

    def on_headers_complete(self) -> None:
        gives_length = any(name in (b"content-length", b"transfer-encoding") for name, _ in self._headers)
        self._ends_with_connection = not gives_length and self._parser.get_status_code() >= httpx.codes.OK

    def on_body(self, body: bytes) -> None:
        self._body += body

    def on_message_complete(self) -> None:
        # A proxy may send an interim answer first.
        if (status := self._parser.get_status_code()) < httpx.codes.OK:
            return
        if not self._parser.should_keep_alive():
            self.socket.close()
        if self._answer and not self._answer.done():
            self._answer.set_result(Answer(status, self._headers, bytes(self._body)))

    def connection_lost(self, exc: Exception | None) -> None:
        if self._answer and not self._answer.done():
            if self._ends_with_connection and exc is None:
                self.on_message_complete()
            else:
                self._answer.set_exception(httpx.ReadError("the connection broke"))


class Sockets:
    """The connections to one server. It raises httpx's errors."""

    def __init__(
        self, address: httpx.URL, tls: ssl.SSLContext | None, max_bytes: float = float("inf")
    ) -> None:
        self._host, self._port = address.raw_host.decode(), address.port or (443 if tls else 80)
        self._tls, self._max_bytes = tls, max_bytes
        self._idle: list[_Exchange] = []

    async def exchange(self, request: bytes, seconds: float, *, of_silence: bool = False) -> Answer:
        """It gives up after `seconds` in all, or after so many `of_silence`."""
        now = asyncio.get_running_loop().time
        exchange = self._reusable(now()) or await self._connect(seconds)

        def prolong() -> None:
            if not limit.expired():
                limit.reschedule(now() + seconds)

        try:
            async with asyncio.timeout(seconds) as limit:
                answer = await exchange.ask(request, prolong if of_silence else None)
        except BaseException as error:
            exchange.socket.abort()
            raise (httpx.ReadTimeout("") if isinstance(error, TimeoutError) else error) from None
        exchange.idle_since = now()
        self._idle.append(exchange)
        return answer

    def close(self) -> None:
        while self._idle:
            self._idle.pop().socket.abort()

    def _reusable(self, now: float) -> _Exchange | None:
        while self._idle:
            exchange = self._idle.pop()
            # A request that was refused early may still be on its way out.
            is_free = not (exchange.socket.is_closing() or exchange.socket.get_write_buffer_size())
            if is_free and now - exchange.idle_since < IDLE_SECONDS:
                return exchange
            exchange.socket.abort()
        return None

    async def _connect(self, seconds: float) -> _Exchange:
        try:
            async with asyncio.timeout(seconds):
                _, exchange = await asyncio.get_running_loop().create_connection(
                    lambda: _Exchange(self._max_bytes),
                    self._host,
                    self._port,
                    ssl=self._tls,
                    happy_eyeballs_delay=HEAD_START_SECONDS,
                )
        except TimeoutError:
            raise httpx.ConnectTimeout("") from None
        except OSError as error:
            # asyncio's own words for a refused connection name no cause.
            cause = os.strerror(error.errno) if isinstance(error, ConnectionError) and error.errno else error
            raise httpx.ConnectError(str(cause)) from None
        return exchange


class SocketTransport(httpx.AsyncBaseTransport):
    """For httpx, where no proxy is in the way. It reads each answer whole."""

    def __init__(self, sockets: Sockets) -> None:
        self._sockets = sockets

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        lines = [
            b"%b %b HTTP/1.1" % (request.method.encode(), request.url.raw_path),
            *(b"%b: %b" % header for header in request.headers.raw),
            b"",
            await request.aread(),
        ]
        seconds = request.extensions["timeout"]["read"]
        status, headers, body = await self._sockets.exchange(b"\r\n".join(lines), seconds, of_silence=True)
        return httpx.Response(status, headers=headers, stream=httpx.ByteStream(body))

    async def aclose(self) -> None:
        self._sockets.close()
