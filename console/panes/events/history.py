"""A sliding window of bounded size on the event log."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from api_client.client import Client
from domain.events import MAX_EVENT_PAGE, Event, EventPage

PAGE = 300
KEPT = 2_000


class History:
    def __init__(self, client: Client, filter: dict[str, Any]) -> None:
        self._client, self.filter = client, filter
        self.events: list[Event] = []
        self.has_older = False
        self.has_newer = False
        # Events up to this number have been looked at, and those that came while paused are counted.
        self._seen = 0
        self.arrived = 0

    async def page(self, **where: Any) -> EventPage:
        return await self._client.events(**{"limit": PAGE, **self.filter, **where})

    async def go_to_latest(self) -> None:
        page = await self.page(latest=True)
        self.events, self._seen, self.arrived = page.items, page.next, 0
        self.has_older, self.has_newer = len(page.items) == PAGE, False

    async def go_to(self, moment: datetime | None) -> Event | None:
        """Move to the first event from a moment on, or of all, and return it."""
        since = max(filter(None, [moment, self.filter.get("since")]), default=None)
        page = await self.page(since=since)
        if not page.items:
            return None
        self.events, self.has_newer, self.has_older = page.items, len(page.items) == PAGE, moment is not None
        if not self.has_newer:
            self._seen = max(self._seen, page.next)
        return page.items[0]

    async def add_older(self) -> None:
        page = await self.page(before=self.events[0].seq)
        self.has_older = len(page.items) == PAGE
        self.events = page.items + self.events
        if len(self.events) > KEPT:
            self.events, self.has_newer = self.events[:KEPT], True

    async def add_newer(self) -> None:
        page = await self.page(after=self.events[-1].seq)
        self._append(page.items)
        self.has_newer = len(page.items) == PAGE
        if not self.has_newer:
            self._seen = max(self._seen, page.next)

    async def catch_up(self, following: bool) -> bool:
        """Fetch what has happened since, and say whether there is more."""
        page = await self.page(after=self._seen, limit=MAX_EVENT_PAGE)
        if following and len(page.items) == MAX_EVENT_PAGE:
            await self.go_to_latest()
            return False
        self.take(page.items, following)
        self._seen = max(self._seen, page.next)
        return len(page.items) == MAX_EVENT_PAGE

    def take(self, events: Sequence[Event], following: bool) -> None:
        """Add the events that pass the filter, if they follow those already seen without a gap."""
        fresh = [event for event in events if event.seq > self._seen]
        if not fresh:
            return
        self._seen = fresh[-1].seq
        self.arrived += 0 if following else len(fresh)
        # While paused, rows are not pushed out from under the cursor.
        self.has_newer |= not following and len(self.events) + len(fresh) > KEPT
        if not self.has_newer:
            self._append(fresh)

    def _append(self, events: Sequence[Event]) -> None:
        self.has_older |= len(self.events) + len(events) > KEPT
        self.events = [*self.events, *events][-KEPT:]
