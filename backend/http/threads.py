"""Threads that are kept free for stops. Requests that wait for the write lock can use up the usual ones."""

from collections.abc import Callable
from typing import TypeVar

from anyio import CapacityLimiter, to_thread
from anyio.lowlevel import RunVar

from backend.db.database import reserved_connections

THREADS = 8

T = TypeVar("T")

_limiters: RunVar[dict[str, CapacityLimiter]] = RunVar("reserved threads")


async def in_reserved_thread(purpose: str, work: Callable[[], T], threads: int = THREADS) -> T:
    """Each purpose has its own threads, and they never wait for a connection to the database."""
    if _limiters.get(None) is None:
        _limiters.set({})
    if purpose not in _limiters.get():
        _limiters.get()[purpose] = CapacityLimiter(threads)
    with reserved_connections():
        return await to_thread.run_sync(work, limiter=_limiters.get()[purpose])
