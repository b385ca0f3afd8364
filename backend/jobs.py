"""Work that runs beside the requests for as long as the backend does."""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select

from backend.desk import Desk
from backend.idempotency import forget_expired_keys
from backend.registry import CHORES, SERVICES, Service, chore, service
from backend.tables import idempotency
from domain.calendar import business_day
from domain.errors import Unavailable

log = logging.getLogger("riskdesk.jobs")

CHORE_SECONDS = 5
RESTART_SECONDS = 1


@asynccontextmanager
async def running(desk: Desk, more: Iterable[Service] = ()) -> AsyncIterator[None]:
    tasks = [asyncio.create_task(_keep_alive(work, desk)) for work in [*SERVICES, *more]]
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


async def _keep_alive(work: Service, desk: Desk) -> None:
    while True:
        try:
            return await work(desk)
        except Unavailable:
            pass  # The database has logged it.
        except Exception:
            log.exception("background work failed and starts again")
        await asyncio.sleep(RESTART_SECONDS)


def do_chores(desk: Desk) -> None:
    for work in CHORES:
        work(desk)


@service
async def _chores(desk: Desk) -> None:
    while True:
        await run_in_threadpool(do_chores, desk)
        await asyncio.sleep(CHORE_SECONDS)


@chore
def _tidy_up(desk: Desk) -> None:
    with desk.reading() as session:
        day_is_over = session.head.business_day < business_day(session.now)
        expired = session.row(
            select(idempotency.c.key).where(idempotency.c.expires_at <= session.now).limit(1)
        )
    if day_is_over or expired:
        # Any write ends the day first.
        with desk.writing(urgent=False) as tx:
            forget_expired_keys(tx)
