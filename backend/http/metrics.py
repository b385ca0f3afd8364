"""Prometheus metrics, and a log line for each request that writes or fails. No metric names a member."""

import asyncio
import hmac
import logging
import time
from contextlib import suppress

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from backend.core.backend import Backend
from backend.core.tokens import caller_of_token
from backend.http import health
from backend.http.authentication import token_of
from backend.http.threads import in_reserved_thread
from domain.errors import Refusal, Unavailable

log = logging.getLogger("riskdesk.api")

_METHODS = ("GET", "HEAD", "POST")
_FEEDS = ("/v1/figures", "/v1/orders")


class Metrics:
    """Wraps the API, and answers `/metrics` itself, so that this works while the database is away."""

    def __init__(self, app: ASGIApp, backend: Backend) -> None:
        self.app, self.backend = app, backend
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.requests = Counter(
            "riskdesk_requests", "Requests answered", ["method", "route", "status"], registry=registry
        )
        self.seconds = Histogram(
            "riskdesk_request_seconds", "Time to answer", ["method", "route"], registry=registry
        )
        self.open = Gauge(
            "riskdesk_open_requests", "Requests under way, waiting readers too", registry=registry
        )
        self.database_up = Gauge("riskdesk_database_up", "1 if the database can be read", registry=registry)
        self.database_writable = Gauge(
            "riskdesk_database_writable", "1 if the database takes writes", registry=registry
        )
        # These tell how much business there is, so only a caller with a token gets them.
        self.private = CollectorRegistry()
        self.last_event = Gauge(
            "riskdesk_last_event_seq", "Number of the newest event", registry=self.private
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
        elif scope["method"] in ("GET", "HEAD") and scope["path"] == "/metrics":
            text = await self._scrape(token_of(Request(scope)))
            await Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)(scope, receive, send)
        else:
            await self._observe(scope, receive, send)

    async def _observe(self, scope: Scope, receive: Receive, send: Send) -> None:
        # What proxies log when the client left before an answer.
        status, began = 499, time.perf_counter()

        async def note_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            with self.open.track_inprogress():
                await self.app(scope, receive, note_status)
        finally:
            self._record(scope, status, time.perf_counter() - began)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # The route's pattern and not its address, so that callers can neither add labels nor log secrets.
        route = getattr(scope.get("route"), "path", "other")
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self.requests.labels(method, route, status).inc()
        self.seconds.labels(method, route).observe(seconds)
        routine = status < 400 and (method in ("GET", "HEAD") or route in _FEEDS)
        facts = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1)}
        facts |= {"user": scope.get("state", {}).get("user"), "client": (scope.get("client") or [None])[0]}
        log.log(logging.DEBUG if routine else logging.INFO, "request", extra=facts)

    async def _scrape(self, token: str) -> bytes:
        readable = writable = False
        with suppress(Unavailable):
            self.last_event.set((await health.check_reading(self.backend)).seq)
            readable = True
            await health.check_writing(self.backend)
            writable = True
        self.database_up.set(readable)
        self.database_writable.set(writable)
        is_trusted = readable and token and await self._is_valid(token)
        return generate_latest(self.registry) + (generate_latest(self.private) if is_trusted else b"")

    async def _is_valid(self, token: str) -> bool:
        own = self.backend.settings.metrics_token
        if own and hmac.compare_digest(token.encode(), own.get_secret_value().encode()):
            return True

        def look_up() -> None:
            with self.backend.reading() as session:
                caller_of_token(session, token)

        try:
            await asyncio.wait_for(in_reserved_thread("tokens", look_up), health.PATIENCE_SECONDS)
        except (Refusal, TimeoutError):
            return False
        return True
