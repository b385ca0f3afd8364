"""What runs in a server's worker process: the same API, on the requests that the server hands over."""

import asyncio
import gc
import multiprocessing
from contextlib import suppress

from backend.app import create_app
from backend.core.json_logging import log_to_stderr
from backend.core.settings import Settings
from backend.core.worker_process import ServerPipe
from backend.db.database import Database
from backend.http.workers import answer
from backend.wiring import create_backend
from domain.errors import Unavailable


def run_worker(url: str, settings: Settings, server: ServerPipe) -> None:
    log_to_stderr("info")
    # A worker mostly reads large data once, and the server's writes keep emptying its caches anyway.
    database = Database(url, cache_mib=8)
    database.write_lock = server
    backend = create_backend(database, settings)
    app = create_app(backend)
    # The collector would otherwise walk all that start-up made, and every large import, again and again.
    gc.freeze()
    gc.set_threshold(1_000_000, 10, 10)
    for preload in backend.registry.preloads.get(multiprocessing.current_process().name, ()):
        with suppress(Unavailable):
            preload(backend)
    backend.clock = server.clock
    with asyncio.Runner() as runner:
        server.answer_jobs(lambda job: runner.run(answer(app, job)))
