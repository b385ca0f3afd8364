"""The health check for load balancers. It answers in time, also while the database does not."""

import asyncio
import secrets
import threading
from collections.abc import Callable
from concurrent.futures import Future
from datetime import datetime, timedelta
from typing import Any, TypeVar

from fastapi import APIRouter, Request
from sqlalchemy import delete

from backend.core.backend import Backend
from backend.db.database import reserved_connections
from backend.db.tables import idempotency
from backend.http.authentication import backend_of
from domain.board import Health
from domain.errors import Unavailable
from domain.version import VERSION

router = APIRouter(tags=["status"])

PATIENCE_SECONDS = 2
# Anybody may ask, so a write that succeeded is not repeated for this long.
WRITE_EVERY = timedelta(seconds=1)
# A small write can fit into pages that a full disk already holds.
BYTES_AFTER_FULL_DISK = 64 * 1024

T = TypeVar("T")


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def health(request: Request, write: bool = True) -> Health:
    """Needs no login. 503 if the database cannot be read or, unless `write` is false, written."""
    backend = backend_of(request)
    head = await check_reading(backend)
    if write:
        await check_writing(backend)
    return Health(status="ok", version=VERSION, now=backend.clock(), demo=head.scenario is not None)


async def check_reading(backend: Backend) -> Any:
    """Returns the row of `head`, or raises `Unavailable`."""
    return await _in_time(backend, _read, "answer")


async def check_writing(backend: Backend) -> None:
    written_at: datetime | None = backend.memory.get(check_writing)
    if backend.database.write_failure or not written_at or abs(backend.clock() - written_at) >= WRITE_EVERY:
        await _in_time(backend, _write, "take a write")


def _read(backend: Backend) -> Any:
    with reserved_connections(), backend.reading() as session:
        return session.head


def _write(backend: Backend) -> None:
    """A real commit, which leaves no row behind."""
    size = BYTES_AFTER_FULL_DISK if backend.database.write_failure == "storage_full" else 0
    with backend.writing(urgent=False) as tx:
        row = {"user_id": tx.caller.user, "key": "health", "fingerprint": "", "expires_at": tx.now}
        tx.execute(idempotency.insert(), [row | {"answer": secrets.token_hex(size // 2)}])
        tx.execute(delete(idempotency).filter_by(user_id=tx.caller.user, key="health"))
    backend.database.write_failure, backend.memory[check_writing] = None, backend.clock()


async def _in_time(backend: Backend, probe: Callable[[Backend], T], verb: str) -> T:
    """Callers share a probe that is under way, so a stalled database costs one thread."""
    running: Future[T] | None = backend.memory.get(probe)
    if running is None or running.done():
        running = backend.memory[probe] = _in_daemon_thread(lambda: probe(backend))
    try:
        return await asyncio.wait_for(asyncio.wrap_future(running), PATIENCE_SECONDS)
    except TimeoutError:
        message = f"The database did not {verb} within {PATIENCE_SECONDS} seconds."
        raise Unavailable("database_busy", message) from None


def _in_daemon_thread(work: Callable[[], T]) -> Future[T]:
    """A thread from a pool would keep the server from ending while it hangs."""
    outcome: Future[T] = Future()
    outcome.set_running_or_notify_cancel()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="health", daemon=True).start()
    return outcome
