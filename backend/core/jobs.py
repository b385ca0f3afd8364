"""Runs the background services and the periodic jobs for as long as the backend does."""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

from fastapi.concurrency import run_in_threadpool

from backend.core.backend import Backend
from backend.core.clock_steps import report_clock_steps
from backend.core.event_queue import log_queued_events
from backend.core.hooks import Service
from backend.core.idempotency import forget_expired_keys
from domain.calendar import business_day
from domain.errors import Unavailable

log = logging.getLogger("riskdesk.jobs")

PERIOD_SECONDS = 5
CHECKPOINT_SECONDS = 1
RESTART_SECONDS = 1


@asynccontextmanager
async def running(backend: Backend, more: Iterable[Service] = ()) -> AsyncIterator[None]:
    tasks = [
        asyncio.create_task(_keep_alive(work, backend))
        for work in [_repeat_periodic_jobs, _repeat_checkpoints, *backend.registry.services, *more]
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
    for job in [
        report_clock_steps,
        *backend.registry.periodic_jobs,
        _end_day,
        log_queued_events,
        forget_expired_keys,
    ]:
        job(backend)


async def _repeat_periodic_jobs(backend: Backend) -> None:
    while True:
        await run_in_threadpool(run_periodic_jobs, backend)
        await asyncio.sleep(PERIOD_SECONDS)


async def _repeat_checkpoints(backend: Backend) -> None:
    while backend.database.is_sqlite:
        await asyncio.sleep(CHECKPOINT_SECONDS)
        await run_in_threadpool(backend.database.checkpoint)


def _end_day(backend: Backend) -> None:
    with backend.reading() as session:
        day_is_over = session.head.business_day < business_day(session.now)
    if day_is_over:
        # Any write ends the day first.
        with backend.writing(urgent=False):
            pass
