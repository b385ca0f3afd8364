"""Posts checks and bookings to the server, one batch at a time and each exactly once.

A check asks whether an add or a replace may go, and lapses. A booking is a fact, such as a fill, and waits
in the store for as long as it takes. A batch is stored with its idempotency key before it is sent, and is
sent again, after a kill too, until the server has answered it.
"""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Collection
from itertools import islice

from msgspec import Struct, json

from api_client import RiskdeskError, new_key
from api_client.lean_client import LeanClient, LeanVerdict
from gateway.fix import tag
from gateway.fix.connection import Engine
from gateway.fix.message import Message, printable
from gateway.fix.store import PRUNED_AT_ONCE
from gateway.risk.items import Item

log = logging.getLogger("riskdesk.gateway")

ANSWER_SECONDS = 3
RETRY_SECONDS = 0.2
BATCH_ITEMS = 1000
_TABLE = "CREATE TABLE IF NOT EXISTS bookings (number INTEGER PRIMARY KEY, at REAL, id TEXT, item BLOB)"


class Check(Struct, eq=False):
    item: Item
    deadline: float
    withdrawn: bool = False


class _Batch(Struct):
    key: str = ""
    items: list[Item] = []
    """Bookings, then checks."""
    bookings: int = 0
    booked: int = 0
    """The number of the last booking before this batch."""


class RiskLink:
    def __init__(self, engine: Engine, server: LeanClient) -> None:
        self.on_verdict: Callable[[Check, LeanVerdict], None] = lambda check, verdict: None
        self.on_unwanted: Callable[[Item], None] = lambda item: None
        """The server has accepted a check that was withdrawn, or that a kill left without an owner."""
        self.may_send = asyncio.Event()
        self.problem: str | None = None
        self.checks: deque[Check] = deque()
        self.unbooked = 0
        self.last_unbooked: str | None = None
        self._store, self._clock, self._server = engine.store, engine.clock, server
        self._store.create(_TABLE)
        self._batch = json.decode(self._store.value("batch") or b"{}", type=_Batch)
        self._sent_checks: list[Check] = []
        self._sent_at = self._clock.monotonic()
        self._committed = asyncio.Event()
        batched = self._batch.booked + self._batch.bookings
        rows = self._store.read("SELECT item FROM bookings WHERE number > ? ORDER BY number", batched)
        self._bookings: deque[Item] = deque(json.decode(item) for [item] in rows)
        self._last_number = batched + len(rows)
        self._store.before_commit.append(self._start_batch)
        self._store.commit_soon()
        if self._batch.items:
            self._committed.set()

    @property
    def waiting_bookings(self) -> int:
        return len(self._bookings) + self._batch.bookings

    @property
    def seconds_unanswered(self) -> float:
        return self._clock.monotonic() - self._sent_at if self._batch.items else 0

    def check(self, item: Item) -> Check:
        check = Check(item, self._clock.monotonic() + ANSWER_SECONDS)
        self.checks.append(check)
        self._store.commit_soon()
        return check

    def book(self, item: Item) -> None:
        self._last_number += 1
        row = (self._last_number, self._clock.now(), item["id"], json.encode(item))
        self._store.write("INSERT INTO bookings VALUES (?, ?, ?, ?)", *row)
        self._bookings.append(item)

    def book_trades_again(self, ids: Collection[str]) -> None:
        """The server knows a fill by its ExecID, and so counts only those that it has lost."""
        query = "SELECT item FROM bookings WHERE id IN (SELECT value FROM json_each(?)) ORDER BY number"
        for [text] in self._store.read(query, json.encode(list(ids)).decode()):
            if "exec_id" in (item := json.decode(text)):
                self.book(item)

    def note_unbooked(self, what: str) -> None:
        """Something happened at the venue that Riskdesk's book now lacks. The server raises an alert."""
        self.unbooked, self.last_unbooked = self.unbooked + 1, what
        log.warning("Not booked: %s", what)

    def note_unbooked_message(self, message: Message, why: str) -> None:
        self.note_unbooked(printable(f"the venue's message {message[tag.MSG_SEQ_NUM]} {why}"))

    def note_problem(self, error: RiskdeskError | None) -> None:
        if (problem := str(error) if error else None) != self.problem:
            log.warning(
                "%s", f"The server does not answer: {problem}" if problem else "The server answers again"
            )
        self.problem = problem

    def lapsed_checks(self) -> list[Check]:
        now = self._clock.monotonic()
        lapsed = [check for check in self._sent_checks if check.deadline <= now]
        while self.checks and self.checks[0].deadline <= now:
            lapsed.append(self.checks.popleft())
        return [check for check in lapsed if not check.withdrawn]

    def prune(self, before: float) -> None:
        oldest = "SELECT * FROM bookings WHERE number <= ? LIMIT ?"
        query = f"SELECT max(number) FROM ({oldest}) WHERE at < ?"
        if last := self._store.read(query, self._batch.booked, PRUNED_AT_ONCE, before)[0][0]:
            self._store.write("DELETE FROM bookings WHERE number <= ?", last)

    async def run(self) -> None:
        while True:
            await self._committed.wait()
            await self.may_send.wait()
            batch = self._batch
            try:
                verdicts = await self._server.post_batch(json.encode(batch.items), batch.key)
            except RiskdeskError as error:
                self.note_problem(error)
                await self._clock.sleep(RETRY_SECONDS)
                continue
            self.note_problem(None)
            self._committed.clear()
            self._save(_Batch(booked=batch.booked + batch.bookings))
            self._finish(batch, verdicts)

    def _start_batch(self) -> None:
        """As part of the commit that stores its items, so that an order waits for one commit and not two."""
        if self._batch.items or not (self._bookings or self.checks):
            return
        items = [self._bookings.popleft() for _ in range(min(len(self._bookings), BATCH_ITEMS))]
        bookings = len(items)
        taken = (self.checks.popleft() for _ in range(min(len(self.checks), BATCH_ITEMS - bookings)))
        self._sent_checks = [check for check in taken if not check.withdrawn]
        items += [check.item for check in self._sent_checks]
        if items:
            self._save(_Batch(new_key(), items, bookings, self._batch.booked))
            self._sent_at = self._clock.monotonic()
            self._store.after_commit(self._committed.set)
        elif self.checks:
            self._store.after_commit(self._store.commit_soon)

    def _save(self, batch: _Batch) -> None:
        text = json.encode(batch)
        # The server refuses a whole batch that holds a NUL, and all that follows would wait behind it.
        if b"\\u0000" in text:
            batch.items = [
                {
                    name: value.replace("\0", "?") if isinstance(value, str) else value
                    for name, value in item.items()
                }
                for item in batch.items
            ]
            text = json.encode(batch)
        self._batch = batch
        self._store.set_value("batch", text)

    def _finish(self, batch: _Batch, verdicts: list[LeanVerdict]) -> None:
        answered = zip(batch.items, verdicts, strict=True)
        for item, verdict in islice(answered, batch.bookings):
            if not verdict.accepted and not _is_harmless(item, verdict):
                self.note_unbooked(
                    f"{item['action']} of order {item['id']}: {verdict.reason}: {verdict.message}"
                )
        checks, self._sent_checks = iter(self._sent_checks), []
        for item, verdict in answered:
            check = next(checks, None)
            if check and not check.withdrawn:
                self.on_verdict(check, verdict)
            elif verdict.accepted:
                self.on_unwanted(item)


def _is_harmless(item: Item, verdict: LeanVerdict) -> bool:
    """The book is already as the item would have left it."""
    if verdict.reason == "unknown_order":
        return item["action"] in ("cancel", "modify_rejected")
    return verdict.reason == "duplicate_order"
