"""A process that does heavy work for a server, one job at a time.

Python runs one thread at a time, so heavy work in a thread of the server would slow every stop. A worker has
connections of its own to the database, but takes the server's write lock, where a stop goes ahead of it.
"""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime, timedelta
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from backend.core.backend import Backend
from backend.core.clock import elapsed_seconds
from backend.db.write_lock import WriteLock, database_busy
from domain.errors import Unavailable

# A worker that holds the write lock, and says nothing for this long while a stop waits, is ended.
STALLED_SECONDS = 2


class WorkerProcess:
    """The server's end. `main` runs in the new process, and is given a `ServerPipe`."""

    def __init__(self, backend: Backend, main: Callable[["ServerPipe"], None], name: str) -> None:
        self._backend, self._main, self._name = backend, main, name
        self._running: tuple[BaseProcess, Connection] | None = None

    def start(self) -> Connection:
        if self._running is None or not self._running[0].is_alive():
            self.stop()
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(name=self._name, target=_run, args=(self._main, theirs), daemon=True)
            process.start()
            theirs.close()
            self._running = process, ours
        return self._running[1]

    def stop(self) -> None:
        running, self._running = self._running, None
        if running:
            running[0].kill()
            running[0].join()

    def run(self, job: Any) -> Any:
        """Blocks until the worker has answered."""
        with ExitStack() as lock:
            try:
                pipe = self.start()
                pipe.send((self._backend.clock(), job))
                return self._serve(pipe, lock)
            except (EOFError, OSError):
                # It is ended before the lock is released, so that it cannot go on writing.
                self.stop()
                message = "The process that worked on this has ended. Send it again under the same key."
                raise Unavailable("worker_failed", message) from None

    def _serve(self, pipe: Connection, lock: ExitStack) -> Any:
        write_lock, holds_lock = self._backend.database.write_lock, False
        while True:
            while not pipe.poll(STALLED_SECONDS):
                if holds_lock and write_lock.urgent_is_waiting():
                    raise TimeoutError
            match pipe.recv():
                case "acquire", urgent:
                    try:
                        lock.enter_context(write_lock.acquire(urgent=urgent))
                        holds_lock = True
                    except Unavailable:
                        holds_lock = False
                    pipe.send(holds_lock)
                case "urgent_is_waiting", _:
                    pipe.send(write_lock.urgent_is_waiting())
                case "release", _:
                    lock.close()
                    holds_lock = False
                    self._backend.notifier.notify()
                case "answer", answer:
                    return answer


class ServerPipe(WriteLock):
    """The worker's end. It stands in for the server's write lock and clock."""

    def __init__(self, pipe: Connection) -> None:
        super().__init__()
        self._pipe = pipe
        self._time: tuple[datetime, float] | None = None

    def answer_jobs(self, work: Callable[[Any], Any]) -> None:
        while True:
            now, job = self._pipe.recv()
            self._time = now, elapsed_seconds()
            self._pipe.send(("answer", work(job)))

    def clock(self) -> datetime:
        assert self._time, "the time comes with each job"
        return self._time[0] + timedelta(seconds=elapsed_seconds() - self._time[1])

    @contextmanager
    def acquire(self, *, urgent: bool) -> Iterator[None]:
        if not self._ask("acquire", urgent):
            raise database_busy()
        try:
            yield
        finally:
            self._pipe.send(("release", None))

    def urgent_is_waiting(self) -> bool:
        return self._ask("urgent_is_waiting")

    def _ask(self, question: str, argument: object = None) -> bool:
        self._pipe.send((question, argument))
        return bool(self._pipe.recv())


def _run(main: Callable[[ServerPipe], None], pipe: Connection) -> None:
    # The server decides when a worker ends. If the server is killed, the pipe closes.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, ConnectionError):
        main(ServerPipe(pipe))
