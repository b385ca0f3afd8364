"""The console's background work, and the errors that it is expected to meet."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any

from pydantic import ValidationError

from api_client.errors import RiskdeskError
from domain.base import problems_in_words
from domain.errors import Refusal

EXPECTED = (RiskdeskError, Refusal, ValidationError, OSError)

Work = Coroutine[Any, Any, Any]


def explain(error: Exception) -> str:
    if isinstance(error, ValidationError):
        return problems_in_words(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return str(error)


class Tasks:
    """Tracks every running task, so that no failure is lost and a test can wait for them all."""

    def __init__(self, finished: Callable[[BaseException | None], None]) -> None:
        self._finished = finished
        self._running: set[asyncio.Task[Any]] = set()

    def spawn(self, work: Work) -> asyncio.Task[Any]:
        task = asyncio.create_task(work)
        self._running.add(task)
        task.add_done_callback(self._done)
        return task

    def _done(self, task: asyncio.Task[Any]) -> None:
        self._running.discard(task)
        self._finished(None if task.cancelled() else task.exception())

    async def wait(self) -> None:
        while self._running:
            await asyncio.wait(self._running)
            await asyncio.sleep(0)

    def cancel(self) -> None:
        for task in self._running:
            task.cancel()


class CoalescedTask:
    """Work that runs once at a time. Asking while it runs has it run once more afterwards."""

    def __init__(self, tasks: Tasks, work: Callable[[], Work]) -> None:
        self._tasks, self._work = tasks, work
        self._again = False
        self.task: asyncio.Task[None] | None = None

    @property
    def running(self) -> bool:
        return self.task is not None and not self.task.done()

    def ask(self) -> None:
        self._again = True
        if not self.running:
            self.task = self._tasks.spawn(self._run())

    async def _run(self) -> None:
        while self._again:
            self._again = False
            await self._work()
