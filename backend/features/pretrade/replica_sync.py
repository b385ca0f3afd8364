"""Keeps an idle server's replica current, so that a stop on that server has little to replay."""

import asyncio

from fastapi.concurrency import run_in_threadpool

from backend.core.backend import Backend
from backend.core.hooks import service
from backend.features.pretrade.replica import Replica

SYNC_SECONDS = 0.25


@service
async def keep_syncing(backend: Backend) -> None:
    replica = Replica.of(backend)
    if backend.memory.setdefault(keep_syncing, attempt := object()) is attempt:
        # This blocks on purpose: the server must not pass its health check until a stop is quick.
        replica.prepare_for_stops(backend)
    seen = replica.mark
    while True:
        # If the mark has advanced, requests are already keeping the replica current.
        if replica.mark == seen or replica.state.has_backlog:
            await run_in_threadpool(sync, backend)
        seen = replica.mark
        await asyncio.sleep(SYNC_SECONDS)


def sync(backend: Backend) -> None:
    replica = Replica.of(backend)
    replayed = replica.mark.tick
    with backend.reading() as session:
        restored = session.head.tick < replayed
        if not restored:
            replica.catch_up(session)
    if restored:
        # The replica may be rebuilt only under the write lock.
        with backend.writing(urgent=False) as tx:
            replica.catch_up(tx)
    replica.load(backend)
