"""Keeps each server's replica current, and the journal short. A stop waits for one slice of this at most."""

import asyncio
from collections.abc import Sequence

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import delete, func, select

from backend.desk import Desk
from backend.pretrade.changes import Changes
from backend.pretrade.journal import Journal
from backend.pretrade.replica import Mark, Replica
from backend.pretrade.tables import journal
from backend.registry import service

FOLLOW_SECONDS = 0.25
COMPACT_SECONDS = 1

# In changes: the journal may hold this many times the orders and counts that are alive, and some more.
GROWTH, SLACK = 3, 100_000
COPY_SLICE, DROP_SLICE = 3_000, 30_000
LOOK_EVERY = 10_000

_FIRST = select(func.min(journal.c.position))


@service
async def keep_following(desk: Desk) -> None:
    """Or else a stop on a server that no gateway uses would first have much to replay."""
    replica = Replica.of(desk)
    seen = replica.mark
    while True:
        # If it has moved, requests are keeping it current.
        if replica.mark == seen:
            await run_in_threadpool(follow, desk)
        seen = replica.mark
        await asyncio.sleep(FOLLOW_SECONDS)


@service
async def keep_compacting(desk: Desk) -> None:
    replica, looked_at = Replica.of(desk), 0
    while True:
        await asyncio.sleep(COMPACT_SECONDS)
        if abs(replica.mark.position - looked_at) < LOOK_EVERY:
            continue
        looked_at = replica.mark.position
        if await run_in_threadpool(is_overgrown, desk):
            marks = await run_in_threadpool(copy_forward, desk)
            # A server that has not yet followed this far would have to read the whole journal again.
            await asyncio.sleep(COMPACT_SECONDS)
            await run_in_threadpool(drop_superseded, desk, marks)


def follow(desk: Desk) -> None:
    with desk.reading() as session:
        Replica.of(desk).catch_up(session)


def is_overgrown(desk: Desk) -> bool:
    replica = Replica.of(desk)
    with desk.reading() as session:
        first = session.scalar(_FIRST) or 0
    with replica.lock:
        alive = sum(map(len, replica.by_member.values())) + len(replica.counts)
        return replica.mark.position - first > GROWTH * alive + SLACK


def copy_forward(desk: Desk) -> list[Mark]:
    """Write all that is alive once more. Returns the row that was last before that, and then the copies."""
    replica = Replica.of(desk)
    with replica.lock:
        start, ids, keys = replica.mark, list(replica.by_id), list(replica.counts)
    copies = []
    # Each slice is read afresh under the write lock, so it never undoes what has happened since.
    for some in _slices(ids):
        with desk.writing(urgent=False) as tx:
            copies.append(Journal.append(tx, Changes(orders=Journal.of(tx).orders_named(some))))
    for some in _slices(keys):
        with desk.writing(urgent=False) as tx:
            counts = dict(zip(some, Journal.of(tx).counts(some), strict=True))
            copies.append(Journal.append(tx, Changes(counts=counts)))
    return [start, *filter(None, copies)]


def drop_superseded(desk: Desk, marks: Sequence[Mark]) -> None:
    """Oldest first, so that what is left replays to the same state after each slice."""
    end = marks[0].position
    copies = select(*journal.c[Mark._fields]).where(journal.c.position.in_(mark.position for mark in marks))
    while True:
        with desk.writing(urgent=False) as tx:
            first = tx.scalar(_FIRST)
            # A database that has failed over may have lost copies. Another server may have been quicker.
            if first == end or {Mark(*row) for row in tx.rows(copies)} != set(marks):
                return
            tx.execute(delete(journal).where(journal.c.position < min(first + DROP_SLICE, end)))


def _slices(keys: list[str]) -> list[list[str]]:
    return [keys[start : start + COPY_SLICE] for start in range(0, len(keys), COPY_SLICE)]
