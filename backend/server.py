"""The API on a socket."""

import asyncio
import gc
import socket
import sys
from functools import partial
from pathlib import Path
from types import FrameType

import uvicorn
from sqlalchemy import select

from backend.app import create_app
from backend.core.backend import Backend
from backend.core.hooks import Service
from backend.core.settings import Settings
from backend.db import installation
from backend.db.database import Database
from backend.db.tables import head
from backend.demo.market import Market
from backend.demo.scenarios import SCENARIOS, Scenario, find_scenario, install_scenario
from backend.features.folders.watching import FolderFeed
from backend.http.metrics import Metrics
from backend.http.workers import Workers
from backend.wiring import create_backend
from backend.worker import run_worker
from domain.errors import Invalid
from formats.figures.watch import Watch

# Starting them at once would slow the first stop after a restart. One that is needed sooner starts then.
WORKERS_START_SECONDS = 3


class _Server(uvicorn.Server):
    backend: Backend

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        # Wake long polls, so that shutdown does not wait for them.
        self.backend.closing = True
        asyncio.get_running_loop().call_soon_threadsafe(self.backend.notifier.notify)
        super().handle_exit(sig, frame)
        # Uvicorn would raise the signal again, and the process would die without tidying up.
        self._captured_signals.clear()


def open_installation(url: str, settings: Settings | None = None) -> Backend:
    """A database that exists, with its schema brought up to date."""
    backend = create_backend(Database(url), settings)
    installation.upgrade(backend.database)
    return backend


def scenario_of(backend: Backend) -> str | None:
    with backend.reading() as session:
        # This column alone, because the schema may be an older one.
        name: str | None = session.scalar(select(head.c.scenario))
    return name


def open_demo(url: str, settings: Settings, scenario: str, seed: int) -> tuple[Backend, Scenario]:
    """Fills an empty database, leaves a demo database as it is, and refuses any other."""
    backend, chosen = create_backend(Database(url), settings), find_scenario(scenario)
    if install_scenario(backend, chosen, seed):
        return backend, chosen
    installation.schema_revision(backend.database)
    name = scenario_of(backend)
    if name is None:
        raise Invalid(
            "not_a_demo", f"{backend.database} holds a real installation, which --demo never touches."
        )
    installation.upgrade(backend.database)
    return backend, SCENARIOS.get(name) or find_scenario("blank")


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        plain = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        raise Invalid("cannot_listen", f"Cannot listen on {host}:{port}: {error.strerror}") from None
    # asyncio turns off the 40 ms wait for more data only on a socket that names its protocol.
    return socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP, plain.detach())


def serve(
    backend: Backend,
    listening: socket.socket,
    *,
    demo: Scenario | None = None,
    seed: int = 1,
    tls: tuple[Path, Path] | None = None,
    figures: Watch | None = None,
) -> None:
    url = backend.database.url.render_as_string(hide_password=False)
    workers = Workers(backend, partial(run_worker, url, backend.settings))

    async def start_workers(_: Backend) -> None:
        await asyncio.sleep(WORKERS_START_SECONDS)
        workers.start()

    services: list[Service] = [start_workers]
    app = create_app(backend, services, workers)
    if figures:
        services.append(FolderFeed(figures).run)
    if demo:
        services.append(Market(backend, app, demo.steps, seed).run)
    config = uvicorn.Config(
        Metrics(app, backend),
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=10,
        ssl_certfile=tls[0] if tls else None,
        ssl_keyfile=tls[1] if tls else None,
    )
    try:
        config.load()
    except OSError as error:
        raise Invalid("tls", f"The TLS certificate and key cannot be used: {error}") from None
    server = _Server(config)
    server.backend = backend
    # By default the collector walks all that start-up made, again and again, while the write lock is held.
    gc.freeze()
    # A collection halts every thread, so the young ones stay small and the full one is rare.
    gc.set_threshold(10_000, 1, 250)
    # After each of its statements, a stop waits this long for a busy thread. The default is 5 ms.
    sys.setswitchinterval(0.001)
    try:
        server.run([listening])
    finally:
        workers.stop()
        backend.database.close()
