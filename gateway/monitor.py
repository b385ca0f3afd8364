"""Answers `GET /healthz` and `GET /metrics` on a port of their own."""

import asyncio
import json
from collections.abc import Iterator
from contextlib import suppress

from prometheus_client import CollectorRegistry, Metric, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from prometheus_client.registry import Collector

from domain.version import VERSION
from gateway.service import Gateway
from gateway.status import Reporter

MAX_CONNECTIONS = 32
REQUEST_SECONDS = 5
_PREFIX = "riskdesk_gateway_"


class Monitor(Collector):
    def __init__(self, gateway: Gateway, reporter: Reporter) -> None:
        self._gateway, self._reporter = gateway, reporter
        self._connections = 0
        self._registry = CollectorRegistry()
        self._registry.register(self)
        ProcessCollector(registry=self._registry)

    async def answer(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._connections += 1
        try:
            with suppress(OSError, EOFError, asyncio.LimitOverrunError):
                async with asyncio.timeout(REQUEST_SECONDS if self._connections <= MAX_CONNECTIONS else 0):
                    request = await reader.readuntil(b"\r\n\r\n")
                    status, kind, body = self._page(request.partition(b" HTTP/")[0].partition(b"?")[0])
                    head = f"Content-Type: {kind}\r\nContent-Length: {len(body)}\r\nConnection: close"
                    writer.write(f"HTTP/1.1 {status}\r\n{head}\r\n\r\n".encode() + body)
                    await writer.drain()
        finally:
            self._connections -= 1
            writer.close()

    def collect(self) -> Iterator[Metric]:
        gateway, link, relay = self._gateway, self._gateway.link, self._gateway.relay
        labels = ["side", "session"]
        up = GaugeMetricFamily(f"{_PREFIX}session_up", "1 if it is logged on and not silent", labels=labels)
        messages = CounterMetricFamily(f"{_PREFIX}messages", "FIX messages", labels=[*labels, "direction"])
        garbled = CounterMetricFamily(f"{_PREFIX}garbled", "Garbled messages", labels=labels)
        for session in (gateway.venue, *gateway.clients):
            names = ["venue" if session is gateway.venue else "client", session.peer]
            up.add_metric(names, session.state == "up")
            messages.add_metric([*names, "in"], session.messages_in)
            messages.add_metric([*names, "out"], session.messages_out)
            garbled.add_metric(names, session.garbled)
        yield from (up, messages, garbled)
        yield CounterMetricFamily(
            f"{_PREFIX}refused_connections", "Ended before a Logon", gateway.acceptor.refused
        )
        yield CounterMetricFamily(f"{_PREFIX}unbooked", "Reports that Riskdesk's book lacks", link.unbooked)
        gauges = [
            ("server_up", "1 if the Riskdesk server answers", self._server_problem() is None),
            ("waiting_checks", "Orders that wait for the server", len(link.checks)),
            ("waiting_bookings", "Fills and cancels that wait for the server", link.waiting_bookings),
        ]
        if relay:
            gauges += [
                ("open_orders", "Orders that are not done", len(relay.orders.open)),
                ("held_orders", "Orders that a slowdown holds", relay.requests.slowdown.held),
                (
                    "unconfirmed_cancels",
                    "The gateway's cancels without an outcome",
                    len(relay.cancels.unconfirmed),
                ),
            ]
            refusals = CounterMetricFamily(f"{_PREFIX}refusals", "Requests refused", labels=["reason"])
            for reason, count in relay.context.refusals.items():
                refusals.add_metric([reason], count)
            yield refusals
        for name, words, value in gauges:
            yield GaugeMetricFamily(_PREFIX + name, words, value)

    def _page(self, request: bytes) -> tuple[str, str, bytes]:
        if request == b"GET /metrics":
            return "200 OK", CONTENT_TYPE_PLAIN_0_0_4, generate_latest(self._registry)
        if request != b"GET /healthz":
            return "404 Not Found", "text/plain", b"There are only /healthz and /metrics.\n"
        venue, log = self._gateway.venue, self._gateway.engine.log
        problems = {
            "venue": None if venue.state == "up" else venue.problem or venue.state,
            "server": self._server_problem(),
            "message_log": "it cannot be written" if log and log.failing else None,
        }
        well = not any(problems.values())
        health = {"status": "ok" if well else "failing", "version": VERSION}
        health |= {part: problem or "ok" for part, problem in problems.items()}
        return (
            "200 OK" if well else "503 Service Unavailable",
            "application/json",
            json.dumps(health).encode(),
        )

    def _server_problem(self) -> str | None:
        return self._gateway.link.problem or self._reporter.problem
