"""The API on a socket."""

import asyncio
import gc
import socket
import sys
from pathlib import Path
from types import FrameType

import uvicorn

from backend import installation
from backend.app import create_app
from backend.database import Database
from backend.demo.market import Market
from backend.demo.scenarios import SCENARIOS, Scenario, find_scenario, install_scenario
from backend.desk import Desk
from backend.metrics import Observed
from backend.registry import Service
from backend.settings import Settings
from domain.errors import Invalid


class _Server(uvicorn.Server):
    desk: Desk

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        # Send the waiting readers home, or shutting down would wait for them.
        self.desk.closing = True
        asyncio.get_running_loop().call_soon_threadsafe(self.desk.bell.ring)
        super().handle_exit(sig, frame)
        # Uvicorn would raise the signal again, and the process would die without tidying up.
        self._captured_signals.clear()


def open_installation(url: str, settings: Settings | None = None) -> Desk:
    """A database that exists, with its schema brought up to date."""
    desk = Desk(Database(url), settings)
    installation.upgrade(desk.database)
    return desk


def scenario_of(desk: Desk) -> str | None:
    with desk.reading() as session:
        name: str | None = session.head.scenario
    return name


def open_demo(url: str, settings: Settings, scenario: str, seed: int) -> tuple[Desk, Scenario]:
    """Fills an empty database, leaves a demo database as it is, and refuses any other."""
    desk, chosen = Desk(Database(url), settings), find_scenario(scenario)
    if install_scenario(desk, chosen, seed):
        return desk, chosen
    installation.schema_revision(desk.database)
    name = scenario_of(desk)
    if name is None:
        raise Invalid("not_a_demo", f"{desk.database} holds a real installation, which --demo never touches.")
    installation.upgrade(desk.database)
    return desk, SCENARIOS.get(name) or find_scenario("blank")


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        plain = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        raise Invalid("cannot_listen", f"Cannot listen on {host}:{port}: {error.strerror}") from None
    # asyncio turns off the 40 ms wait for more data only on a socket that names its protocol.
    return socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP, plain.detach())


def serve(
    desk: Desk,
    listening: socket.socket,
    *,
    demo: Scenario | None = None,
    seed: int = 1,
    tls: tuple[Path, Path] | None = None,
) -> None:
    services: list[Service] = []
    app = create_app(desk, services)
    if demo:
        services.append(Market(desk, app, demo, seed).run)
    config = uvicorn.Config(
        Observed(app, desk),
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
    server.desk = desk
    # By default the collector walks all that start-up made, again and again, while the write lock is held.
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
    # After each of its statements, a stop waits this long for a busy thread. The default is 5 ms.
    sys.setswitchinterval(0.001)
    try:
        server.run([listening])
    finally:
        desk.database.close()
