"""Keeps the journal short: appends the current orders and counts as a snapshot, then deletes older rows."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import NamedTuple

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import delete, func, select

from backend.core.backend import Backend
from backend.core.hooks import service
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Changes
from backend.features.pretrade.replica import Mark, Replica
from backend.features.pretrade.tables import compaction_lease, journal

COMPACT_SECONDS = 1
LEASE = timedelta(seconds=10)

# Sizes are numbers of changes. Compaction is due above GROWTH times the current state, plus SLACK.
GROWTH, SLACK = 3, 100_000
CHECK_AFTER, COPY_SLICE, DROP_SLICE = 10_000, 2_000, 30_000

_FIRST = select(func.min(journal.c.position))


class Copied(NamedTuple):
    start: Mark
    """The last row before the snapshot. Earlier rows can be deleted as long as the snapshot exists."""
    copies: list[Mark]


@service
async def keep_compacting(backend: Backend) -> None:
    replica, checked_at = Replica.of(backend), 0
    while True:
        await asyncio.sleep(COMPACT_SECONDS)
        if abs(replica.mark.position - checked_at) < CHECK_AFTER:
            continue
        checked_at = replica.mark.position
        if await run_in_threadpool(claim, backend):
            copied = await run_in_threadpool(copy_forward, backend)
            # Let other servers catch up first, or they would have to read the whole journal again.
            await asyncio.sleep(COMPACT_SECONDS)
            await run_in_threadpool(drop_superseded, backend, copied)


def claim(backend: Backend) -> bool:
    """Takes the lease if compaction is due. Two snapshots at once would be safe but wasteful."""
    with backend.reading() as session:
        if not _is_due(session):
            return False
    with backend.writing(urgent=False) as tx:
        if due := _is_due(tx):
            _extend_lease(tx)
        return due


def copy_forward(backend: Backend) -> Copied:
    replica = Replica.of(backend)
    replica.load(backend)
    with replica.lock:
        replica.state.work_off_all()
        start, ids, keys = replica.mark, list(replica.state.by_id.first), list(replica.state.counts)
    copies = []
    # Each slice is read again under the write lock, so it never overwrites a later change.
    for some in _slices(ids):
        with _under_lease(backend) as tx:
            copies.append(Journal.append(tx, Changes(orders=Journal.of(tx).orders_named(some))))
    for some in _slices(keys):
        with _under_lease(backend) as tx:
            counts = dict(zip(some, Journal.of(tx).counts(some), strict=True))
            copies.append(Journal.append(tx, Changes(counts=counts)))
    return Copied(start, list(filter(None, copies)))


def drop_superseded(backend: Backend, copied: Copied) -> None:
    """Deletes the oldest rows first, so that the rest replays to the same state after each slice."""
    needed, end = {copied.start, *copied.copies}, copied.start.position
    stored = select(*journal.c[Mark._fields]).where(journal.c.position.in_(each.position for each in needed))
    while True:
        with _under_lease(backend) as tx:
            first = tx.scalar(_FIRST)
            # A database that was restored from a backup may have lost the snapshot.
            if first == end or {Mark(*row) for row in tx.rows(stored)} != needed:
                tx.execute(delete(compaction_lease))
                return
            tx.execute(delete(journal).where(journal.c.position < min(first + DROP_SLICE, end)))


def _is_due(session: Session) -> bool:
    if session.row(select(compaction_lease).where(compaction_lease.c.until > session.now)):
        return False
    replica, first = Replica.of(session.resources), session.scalar(_FIRST) or 0
    with replica.lock:
        current = sum(map(len, replica.state.by_member.values())) + len(replica.state.counts)
        return not replica.state.has_backlog and replica.mark.position - first > GROWTH * current + SLACK


@contextmanager
def _under_lease(backend: Backend) -> Iterator[Transaction]:
    with backend.writing(urgent=False) as tx:
        _extend_lease(tx)
        yield tx


def _extend_lease(tx: Transaction) -> None:
    tx.upsert(compaction_lease, [{"id": 1, "until": tx.now + LEASE}])


def _slices(keys: list[str]) -> list[list[str]]:
    return [keys[start : start + COPY_SLICE] for start in range(0, len(keys), COPY_SLICE)]
