"""A client for a caller to which each millisecond counts, such as the FIX gateway."""

from pathlib import Path
from typing import Any

import httpx
from msgspec import DecodeError, Struct, json

from api_client.client import Client
from api_client.errors import OutcomeUnknown
from api_client.proxies import goes_direct
from api_client.sockets import Sockets
from api_client.transport import OFFLINE_URL, _header_text, _tls

MAX_ANSWER_BYTES = 64 * 1024 * 1024
_ORDERS = "/v1/orders"


class LeanVerdict(Struct, gc=False):
    accepted: bool
    reason: str | None = None
    delay_ms: int = 0
    message: str | None = None


class _Verdicts(Struct):
    items: list[LeanVerdict]


class LeanClient(Client):
    """Posts orders straight on a socket, without httpx's work. All else goes through httpx."""

    def __init__(self, url: str = OFFLINE_URL, *, ca_file: Path | None = None, **options: Any) -> None:
        super().__init__(url, ca_file=ca_file, **options)
        address = self._http.build_request("POST", _ORDERS).url
        self._sockets = Sockets(
            address, _tls(ca_file) if address.scheme == "https" else None, MAX_ANSWER_BYTES
        )
        self._direct = not options.get("transport") and goes_direct(address)
        self._start = f"POST {address.raw_path.decode()} HTTP/1.1\r\nHost: {address.netloc.decode()}\r\n"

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
        self._sockets.close()
        await super().close()

    async def _post_directly(self, body: bytes, token: str, key: str) -> bytes:
        head = (
            f"{self._start}Authorization: Bearer {_header_text(token, 'The token')}\r\n"
            f"Idempotency-Key: {_header_text(key, 'An idempotency key')}\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        with self._failures_named(True, key):
            status, _, content = await self._sockets.exchange(head.encode() + body, self.timeout)
        if status != httpx.codes.OK:
            raise self._error(httpx.Response(status, content=content), True, key)
        return content
