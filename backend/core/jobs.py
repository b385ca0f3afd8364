"""Runs the background services and the periodic jobs for as long as the backend does."""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select

from backend.core.backend import Backend
from backend.core.hooks import Service
from backend.core.idempotency import forget_expired_keys
from backend.db.tables import idempotency
from domain.calendar import business_day
from domain.errors import Unavailable

log = logging.getLogger("riskdesk.jobs")

PERIOD_SECONDS = 5
RESTART_SECONDS = 1


@asynccontextmanager
async def running(backend: Backend, more: Iterable[Service] = ()) -> AsyncIterator[None]:
    tasks = [
        asyncio.create_task(_keep_alive(work, backend))
        for work in [_repeat_periodic_jobs, *backend.registry.services, *more]
    ]
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


async def _keep_alive(work: Service, backend: Backend) -> None:
    while True:
        try:
            return await work(backend)
        except Unavailable:
            pass  # The database has logged it.
        except Exception:
            log.exception("background work failed and starts again")
        await asyncio.sleep(RESTART_SECONDS)


def run_periodic_jobs(backend: Backend) -> None:
    for job in [*backend.registry.periodic_jobs, _end_day_and_forget_keys]:
        job(backend)


async def _repeat_periodic_jobs(backend: Backend) -> None:
    while True:
        await run_in_threadpool(run_periodic_jobs, backend)
        await asyncio.sleep(PERIOD_SECONDS)


def _end_day_and_forget_keys(backend: Backend) -> None:
    with backend.reading() as session:
        day_is_over = session.head.business_day < business_day(session.now)
        expired = session.row(
            select(idempotency.c.key).where(idempotency.c.expires_at <= session.now).limit(1)
        )
    if day_is_over or expired:
        # Any write ends the day first.
        with backend.writing(urgent=False) as tx:
            forget_expired_keys(tx)
