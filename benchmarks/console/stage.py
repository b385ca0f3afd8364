"""A server on `large` with no market, which writes events at the rate that it is told."""

import multiprocessing
import threading
import time
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import psutil

from backend import server
from backend.core.settings import Settings
from backend.demo.large import EVERYONE
from benchmarks.large import large_database
from domain.events import EventDraft
from tests.support.process import RISKDESK
from tests.support.terminal import Terminal

BATCHES_A_SECOND = 50


def _serve(url, listening, rate, written):
    backend = server.open_installation(url, Settings(feed_silent_seconds=86_400))
    numbers = count(1)

    def write_events():
        due = time.monotonic()
        while True:
            due = max(due + 1 / BATCHES_A_SECOND, time.monotonic() - 0.5)
            time.sleep(max(0, due - time.monotonic()))
            if batch := rate.value // BATCHES_A_SECOND:
                with backend.writing(urgent=False) as tx:
                    for _, number in zip(range(batch), numbers, strict=False):
                        member = EVERYONE[number % 8]
                        tx.emit(
                            EventDraft(type="note", member=member, text=f"Something happened, {number:,}")
                        )
                written.value += batch

    threading.Thread(target=write_events, daemon=True).start()
    server.serve(backend, listening)


class Stage:
    def __init__(self, folder, port):
        self.folder, self.url = folder, f"http://127.0.0.1:{port}"
        self.rate, self.written = multiprocessing.Value("i"), multiprocessing.Value("i")
        self.http = httpx.Client(base_url=self.url, timeout=60, trust_env=False)
        self._tokens = {}

    def token(self, user):
        if user not in self._tokens:
            self._tokens[user] = self.http.post("/v1/login", json={"user": user, "password": "demo"}).json()[
                "token"
            ]
        return self._tokens[user]

    def call(self, user, method, path, **arguments):
        headers = {"Authorization": f"Bearer {self.token(user)}"}
        return self.http.request(method, path, headers=headers, **arguments).raise_for_status().json()

    def terminal(self, command, **variables):
        return Terminal(command, XDG_CONFIG_HOME=str(self.folder), HOME=str(self.folder), **variables)

    def console(self, user="ops1", **variables):
        return self.terminal(
            [*RISKDESK, "connect", "--url", self.url], RISKDESK_TOKEN=self.token(user), **variables
        )


def _wait_for_workers(stage, process):
    """A server starts them after a pause, and they would take both cores from whatever is measured first."""
    stage.http.get("/healthz")
    time.sleep(server.WORKERS_START_SECONDS + 0.5)
    while sum(one.cpu_percent(0.1) for one in [process, *process.children()]) > 15:
        pass


@contextmanager
def large_stage():
    with TemporaryDirectory() as folder, server.listen("127.0.0.1", 0) as listening:
        stage = Stage(Path(folder), listening.getsockname()[1])
        arguments = large_database(stage.folder), listening, stage.rate, stage.written
        process = multiprocessing.get_context("fork").Process(target=_serve, args=arguments)
        process.start()
        try:
            _wait_for_workers(stage, psutil.Process(process.pid))
            yield stage
        finally:
            process.kill()
            process.join()


def read_until(terminal, marker, timeout=120):
    """The moment at which these bytes arrive. Nothing is emulated, so the wait costs next to nothing."""
    start, deadline = len(terminal.output), time.perf_counter() + timeout
    while marker not in terminal.output[start:]:
        if not terminal.read(0.5) and (time.perf_counter() > deadline or terminal.process.poll() is not None):
            raise RuntimeError(f"{marker} never came:\n{terminal.text}")
    return time.perf_counter()


def read_for(terminal, seconds):
    deadline = time.perf_counter() + seconds
    while (left := deadline - time.perf_counter()) > 0:
        terminal.read(left)


def percentile(samples, percent):
    return sorted(samples)[min(len(samples) - 1, len(samples) * percent // 100)]
