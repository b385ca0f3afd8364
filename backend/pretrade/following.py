"""Keeps the replica current, or else a stop on a server that no gateway uses would have much to replay."""

import asyncio

from fastapi.concurrency import run_in_threadpool

from backend.desk import Desk
from backend.pretrade.replica import Replica
from backend.registry import service

FOLLOW_SECONDS = 0.25


@service
async def keep_following(desk: Desk) -> None:
    replica = Replica.of(desk)
    seen = replica.mark
    while True:
        # If it has moved, requests are keeping it current.
        if replica.mark == seen:
            await run_in_threadpool(follow, desk)
        seen = replica.mark
        await asyncio.sleep(FOLLOW_SECONDS)


def follow(desk: Desk) -> None:
    replica = Replica.of(desk)
    replayed = replica.mark.tick
    with desk.reading() as session:
        if session.head.tick >= replayed:
            replica.catch_up(session)
            return
    # The database was put back to an earlier state. Only under the write lock may the replica go back too.
    with desk.writing(urgent=False) as tx:
        replica.catch_up(tx)
