"""A cache of the newest events, so that all long polls share one database read."""

import asyncio
from collections import deque
from datetime import datetime, timedelta

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from backend.core.backend import Backend
from backend.core.hash_chain import may_read
from backend.features.events.queries import read_page
from backend.http.authentication import RequestContext, operator_of, token_of
from domain.events import Event, EventPage, EventQuery
from domain.identity import Caller

KEPT = 200
# Another process on the same SQLite file sends no notification, so the cache also expires by time.
FRESH_SECONDS = 2
# How long a checked token is trusted. It can therefore be used this long after it expires.
TRUSTED_FOR = timedelta(seconds=10)
# After one of these, a reader's token must be checked against the database again.
_ABOUT_ACCESS = {"user_set", "password_reset", "password_changed", "tokens_revoked", "logged_out"}


class RecentEvents:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._reading = asyncio.Lock()
        self._events: deque[Event] = deque(maxlen=KEPT)
        self._last: int | None = None
        self._log_id = ""
        self._notifications, self._read_at = -1, 0.0
        self._admitted: dict[str, tuple[RequestContext, datetime]] = {}

    @staticmethod
    def of(backend: Backend) -> "RecentEvents":
        key = (RecentEvents, asyncio.get_running_loop())
        recent: RecentEvents = backend.memory.get(key) or backend.memory.setdefault(
            key, RecentEvents(backend)
        )
        return recent

    async def admit(self, request: Request) -> RequestContext:
        """Authenticates from the cache. Any loss of access is an event, which empties the cache."""
        await self._catch_up()
        admitted, token, now = self._admitted, token_of(request), self._backend.clock()
        if token in admitted and now - admitted[token][1] < TRUSTED_FOR:
            return admitted[token][0]
        # If access changes during this call, `admitted` has been replaced and the entry is discarded.
        context = await operator_of(request)
        admitted[token] = (context, now)
        return context

    async def page(self, caller: Caller, query: EventQuery) -> EventPage | None:
        """None if the database must answer."""
        last, after, limit = await self._catch_up(), query.after, query.limit
        if not last - len(self._events) <= after <= last or query.log_id not in (None, self._log_id):
            return None
        newer = list(self._events)[len(self._events) - (last - after) :]
        if any(event.type in _ABOUT_ACCESS for event in newer):
            return None
        items = [event for event in newer if may_read(caller, event)][:limit]
        return EventPage(
            items=items, next=items[-1].seq if len(items) == limit else last, log_id=self._log_id
        )

    async def _catch_up(self) -> int:
        notifications, now = self._backend.notifier.notifications, asyncio.get_running_loop().time()
        async with self._reading:
            stale = self._notifications < notifications or now - self._read_at >= FRESH_SECONDS
            if self._last is None or stale:
                notifications = self._backend.notifier.notifications
                page = await run_in_threadpool(self._read)
                last, newer = page.next, page.items
                # The log was restored from a backup, or more events arrived than the cache holds.
                if broken := last - len(newer) != self._last or page.log_id != self._log_id:
                    self._events.clear()
                if broken or any(event.type in _ABOUT_ACCESS for event in newer):
                    self._admitted = {}
                self._events.extend(newer)
                self._log_id = page.log_id
                self._last, self._notifications, self._read_at = last, notifications, now
            return self._last

    def _read(self) -> EventPage:
        with self._backend.reading() as session:
            last: int = session.head.seq
            after = last if self._last is None else min(max(self._last, last - KEPT), last)
            return read_page(session, EventQuery(after=after))
