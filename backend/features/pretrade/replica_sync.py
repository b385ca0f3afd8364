"""Keeps the replica current, or else a stop on a server that no gateway uses would have much to replay."""

import asyncio

from fastapi.concurrency import run_in_threadpool

from backend.core.backend import Backend
from backend.core.hooks import service
from backend.features.pretrade.replica import Replica

FOLLOW_SECONDS = 0.25


@service
async def keep_following(backend: Backend) -> None:
    replica = Replica.of(backend)
    seen = replica.mark
    while True:
        # If it has moved, requests are keeping it current.
        if replica.mark == seen:
            await run_in_threadpool(follow, backend)
        seen = replica.mark
        await asyncio.sleep(FOLLOW_SECONDS)


def follow(backend: Backend) -> None:
    replica = Replica.of(backend)
    replayed = replica.mark.tick
    with backend.reading() as session:
        if session.head.tick >= replayed:
            replica.catch_up(session)
            return
    # The database was put back to an earlier state. Only under the write lock may the replica go back too.
    with backend.writing(urgent=False) as tx:
        replica.catch_up(tx)
