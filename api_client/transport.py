"""Sends requests and maps failures to errors. It enforces the address rules, TLS and read-only mode."""

import ssl
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import asynccontextmanager, contextmanager
from datetime import date
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
from pydantic import BaseModel, ValidationError
from pydantic_core import to_json

from api_client.errors import (
    ConfigError,
    LoggedOut,
    LogRestored,
    OutcomeUnknown,
    ReadOnly,
    Refused,
    Unreachable,
)
from api_client.proxies import check_proxy_ports, goes_direct, unusable_proxy
from api_client.sockets import Sockets, SocketTransport
from domain.hosts import is_loopback

M = TypeVar("M", bound=BaseModel)

OFFLINE_URL = "http://localhost"
_REFUSALS: dict[str, type[Refused]] = {"not_logged_in": LoggedOut, "log_restored": LogRestored}
_NOT_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout, httpx.LocalProtocolError)


class Connection:
    def __init__(
        self,
        url: str = OFFLINE_URL,
        *,
        token: str | None = None,
        read_only: bool = False,
        ca_file: Path | None = None,
        allow_plain_http: bool = False,
        timeout: float = 10,
        transport: httpx.AsyncBaseTransport | None = None,
        buffered: bool = False,
    ) -> None:
        """A `buffered` connection is quicker, but its `stream` holds the whole answer in memory."""
        self.url = url
        self.token = token
        self.read_only = read_only
        self.timeout = timeout
        address = _checked(url, allow_plain_http)
        is_tls = address.scheme == "https"
        # Loading certificates is slow, and plain HTTP has no use for them.
        trust = _tls(ca_file) if is_tls else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        if buffered and transport is None and goes_direct(address):
            transport = SocketTransport(Sockets(address, trust if is_tls else None))
        try:
            if is_tls and transport is None:
                check_proxy_ports()
            self._http = httpx.AsyncClient(
                base_url=address, transport=transport, verify=trust, trust_env=is_tls
            )
        except (ImportError, ValueError, httpx.InvalidURL) as error:
            raise unusable_proxy(error) from None

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._http.aclose()

    async def get(self, path: str, answer: type[M], *, timeout: float | None = None, **query: Any) -> M:
        """Query parameters that are None are left out."""
        return _parsed(await self.request("GET", path, query=query, timeout=timeout), answer)

    async def post(
        self,
        path: str,
        body: BaseModel | Mapping[str, Any],
        answer: type[M],
        *,
        writes: bool = True,
        key: str | None = None,
        timeout: float | None = None,
        **query: Any,
    ) -> M:
        """Pass `writes=False` for a POST that changes nothing, which a read-only client may send too."""
        response = await self.request(
            "POST", path, body=body, query=query, writes=writes, key=key, timeout=timeout
        )
        try:
            return _parsed(response, answer)
        except Unreachable as error:
            raise (OutcomeUnknown(str(error), key) if writes else error) from None

    async def request(
        self, method: str, path: str, *, writes: bool | None = None, key: str | None = None, **parts: Any
    ) -> httpx.Response:
        """For an answer that is not JSON. `parts` are `body`, `query` and `timeout`."""
        writes = method != "GET" if writes is None else writes
        async with self.stream(method, path, writes=writes, key=key, **parts) as response:
            await response.aread()
        # httpx's stream points back at the response, and would keep each body until a full collection.
        response.stream = httpx.ByteStream(response.content)
        return response

    @asynccontextmanager
    async def stream(
        self,
        method: str,
        path: str,
        *,
        body: BaseModel | Mapping[str, Any] | None = None,
        query: Mapping[str, Any] | None = None,
        writes: bool = False,
        key: str | None = None,
        timeout: float | None = None,
    ) -> AsyncIterator[httpx.Response]:
        if writes and self.read_only:
            raise ReadOnly
        headers = {"Content-Type": "application/json"} if body is not None else {}
        if self.token:
            headers["Authorization"] = f"Bearer {_header_text(self.token, 'The token')}"
        if key:
            headers["Idempotency-Key"] = _header_text(key, "An idempotency key")
        parameters = {
            name: value.isoformat() if isinstance(value, date) else value
            for name, value in (query or {}).items()
            if value is not None
        }
        content = None if body is None else to_json(body)
        with self._failures_named(writes, key):
            async with self._http.stream(
                method,
                path,
                params=parameters,
                content=content,
                headers=headers,
                timeout=timeout or self.timeout,
            ) as response:
                if not response.is_success:
                    await response.aread()
                    raise self._error(response, writes, key)
                yield response

    @contextmanager
    def _failures_named(self, writes: bool, key: str | None) -> Iterator[None]:
        try:
            yield
        except httpx.RequestError as error:
            cause = (
                "no answer in time"
                if isinstance(error, httpx.TimeoutException)
                else str(error) or "the connection broke"
            )
            if writes and not isinstance(error, _NOT_SENT):
                raise OutcomeUnknown(f"Outcome unknown at {self.url}: {cause}", key) from None
            raise Unreachable(f"Cannot reach {self.url}: {cause}") from None

    def _error(self, response: httpx.Response, writes: bool, key: str | None) -> Exception:
        try:
            problem = response.json()
        except ValueError:
            problem = None
        ours = isinstance(problem, dict) and "code" in problem
        if ours and response.is_client_error:
            return _REFUSALS.get(str(problem["code"]), Refused)(response.status_code, problem)
        message = (
            str(problem.get("detail"))
            if ours
            else f"{self.url} answered HTTP {response.status_code}, not as Riskdesk does."
        )
        # A commit can succeed although its confirmation from the database, or through a proxy, is lost.
        return OutcomeUnknown(message, key) if writes and response.is_server_error else Unreachable(message)


def _parsed(response: httpx.Response, answer: type[M]) -> M:
    try:
        return answer.model_validate_json(response.content)
    except ValidationError:
        raise Unreachable(
            f"The answer from {response.url.path} is not one that this client understands."
        ) from None


def _header_text(text: str, what: str) -> str:
    if not (text.isascii() and text.isprintable()) or text != text.strip():
        raise ConfigError(f"{what} must be printable ASCII, with no space at either end.")
    return text


def _checked(url: str, allow_plain_http: bool) -> httpx.URL:
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL:
        address = httpx.URL()
    if address.userinfo:
        raise ConfigError("The server's address must not hold a user or password.")
    if address.scheme not in ("http", "https") or not address.host or (address.port or 0) > 65_535:
        raise ConfigError(f"The server's address must look like https://HOST:PORT, not {url!r}.")
    if address.scheme == "http" and not allow_plain_http and not is_loopback(address.host):
        raise ConfigError(
            f"{url} would send passwords unencrypted. Use https, or set allow_plain_http in the profile."
        )
    return address


def _tls(ca_file: Path | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise ConfigError(f"{ca_file} cannot be used as a CA file: {error.strerror}") from None
