"""Hands heavy requests to worker processes, and takes the organisations that wait for one in turn."""

import asyncio
import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple, get_args

from fastapi import Depends
from starlette.types import ASGIApp, Message, Scope, Send

from backend.core.backend import Backend
from backend.core.resources import Worker
from backend.core.worker_process import ServerPipe, WorkerProcess
from backend.http.authentication import Operator
from domain.errors import Throttled

log = logging.getLogger("riskdesk.api")

# For each organisation and worker. The bodies of imports are large, and wait in memory.
MAX_WAITING: dict[Worker, int] = {"imports": 8, "reports": 64, "tsl": 64}

_FORWARDED = ("type", "http_version", "method", "scheme", "path", "query_string", "headers", "client")


def in_worker(worker: Worker) -> Any:
    """For the `dependencies` of a route that keeps Python busy for long."""

    async def hand_over(context: Operator) -> None:
        context.backend.continue_in_worker(worker)

    return Depends(hand_over)


class Job(NamedTuple):
    scope: Scope
    body: bytes


class Workers:
    def __init__(self, backend: Backend, main: Callable[[ServerPipe], None]) -> None:
        backend.has_workers = True
        self._processes = {name: WorkerProcess(backend, main, name) for name in get_args(Worker)}
        # A single thread each, so jobs run one at a time and in the order in which they were handed in.
        self._threads = {name: ThreadPoolExecutor(1, f"worker-{name}") for name in self._processes}
        self._waiting: Counter[tuple[Worker, str]] = Counter()
        self._next_of: dict[tuple[Worker, str], asyncio.Lock] = defaultdict(asyncio.Lock)

    def start(self) -> None:
        for name, process in self._processes.items():
            self._threads[name].submit(process.start)

    def stop(self) -> None:
        for name, process in self._processes.items():
            self._threads[name].shutdown(wait=False, cancel_futures=True)
            process.stop()

    @contextmanager
    def place_in_queue(self, worker: Worker, organisation: str) -> Iterator[None]:
        if self._waiting[worker, organisation] >= MAX_WAITING[worker]:
            message = (
                f"{organisation} has {MAX_WAITING[worker]} heavy requests waiting. Try again after them."
            )
            raise Throttled("too_many_waiting", message, retry_after=1)
        self._waiting[worker, organisation] += 1
        try:
            yield
        finally:
            self._waiting[worker, organisation] -= 1

    async def forward(self, worker: Worker, organisation: str, scope: Scope, body: bytes, send: Send) -> None:
        job = Job({name: scope.get(name) for name in _FORWARDED}, body)
        # An organisation hands in one job at a time, so it cannot keep the others waiting behind its queue.
        async with self._next_of[worker, organisation]:
            messages = await asyncio.wrap_future(
                self._threads[worker].submit(self._processes[worker].run, job)
            )
        for message in messages:
            await send(message)


async def answer(app: ASGIApp, job: Job) -> list[Message]:
    """In the worker: the messages that the application sends in response."""
    messages: list[Message] = []

    async def receive() -> Message:
        return {"type": "http.request", "body": job.body, "more_body": False}

    async def send(message: Message) -> None:
        messages.append(message)

    try:
        await app(job.scope, receive, send)
    except Exception:
        # The application has answered with a 500 before it raises.
        log.exception("a request failed in a worker")
    return messages
