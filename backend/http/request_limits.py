"""Refuses oversized and malformed requests before anything parses them, and sends large ones to a worker."""

import asyncio

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from backend.core.resources import ContinueInWorker
from backend.http.authentication import sender_of_large_body
from backend.http.json_checks import check_json
from backend.http.problems import refused
from backend.http.workers import Workers
from domain.errors import Invalid, Refusal, TooLarge, not_logged_in

MIB = 1024 * 1024
MAX_ANONYMOUS_BODY = 16 * 1024
# Above this, the sender is checked before the body is read, and only a feed's body is parsed in the server.
LARGE_BODY = 64 * 1024
CHECKED_ON_EVENT_LOOP = 256 * 1024
MAX_BODY = 4 * MIB
# A command or a draft may carry a whole file of definitions.
MAX_BULK_BODY = 32 * MIB
BULK_PATHS = ("/v1/commands", "/v1/tsl/")
LOGIN_PATH = "/v1/login"


class RequestLimits:
    def __init__(self, app: ASGIApp, workers: Workers | None) -> None:
        self.app, self.workers = app, workers

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        try:
            _check_address(scope)
            await self._route(scope, _Body(scope, receive), send)
        except Refusal as refusal:
            await refused(refusal)(scope, receive, send)
        except ClientDisconnect:
            pass

    async def _route(self, scope: Scope, body: "_Body", send: Send) -> None:
        try:
            if not await body.fits(LARGE_BODY):
                caller = await sender_of_large_body(Request(scope), is_bulk=_is_bulk(scope))
                if self.workers and not caller.is_feed:
                    raise ContinueInWorker("imports")
            if await body.fits(CHECKED_ON_EVENT_LOOP):
                check_json(await body.read())
            else:
                await asyncio.to_thread(check_json, await body.read())
            await self.app(scope, body.receive, send)
        except ContinueInWorker as moved:
            assert self.workers
            organisation = scope["state"]["organisation"]
            with self.workers.place_in_queue(moved.worker, organisation):
                await self.workers.forward(moved.worker, organisation, scope, await body.read(), send)


def _is_bulk(scope: Scope) -> bool:
    return bool(scope["path"].startswith(BULK_PATHS))


def _needs_login(scope: Scope) -> bool:
    return bool(scope["path"].startswith("/v1/") and scope["path"] != LOGIN_PATH)


def _check_address(scope: Scope) -> None:
    # The routes check the token, but only after the body has been parsed.
    if _needs_login(scope) and "authorization" not in Headers(scope=scope):
        raise not_logged_in()
    if b"%00" in scope["query_string"] or "\x00" in scope["path"]:
        raise Invalid("invalid_text", "The address must not hold a NUL character.")


class _Body:
    """Reads no further than it is asked to, and never beyond the route's limit."""

    def __init__(self, scope: Scope, receive: Receive) -> None:
        self._receive = receive
        self._limit = (
            MAX_BULK_BODY if _is_bulk(scope) else MAX_BODY if _needs_login(scope) else MAX_ANONYMOUS_BODY
        )
        declared = Headers(scope=scope).get("content-length", "")
        self._declared = int(declared) if declared.isdecimal() else 0
        self._parts: list[bytes] = []
        self._size, self._is_complete, self._is_replayed = 0, False, False

    async def fits(self, size: int) -> bool:
        while True:
            known = max(self._declared, self._size)
            if known > self._limit:
                message = f"The body may have {self._limit:,} bytes at most."
                raise TooLarge("body_too_large", message, limit=self._limit, actual=known)
            if known > size or self._is_complete:
                return known <= size
            received = await self._receive()
            if received["type"] == "http.disconnect":
                raise ClientDisconnect
            self._parts.append(received.get("body", b""))
            self._size += len(self._parts[-1])
            self._is_complete = not received.get("more_body")

    async def read(self) -> bytes:
        await self.fits(self._limit)
        self._parts = [b"".join(self._parts)]
        return self._parts[0]

    async def receive(self) -> Message:
        """For the application, which reads the body a second time."""
        if self._is_replayed:
            return await self._receive()
        self._is_replayed = True
        return {"type": "http.request", "body": await self.read(), "more_body": False}
