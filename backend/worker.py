"""What runs in a server's worker process: the same API, on the requests that the server hands over."""

import asyncio
import gc

from backend.app import create_app
from backend.core.json_logging import log_to_stderr
from backend.core.settings import Settings
from backend.core.worker_process import ServerPipe
from backend.db.database import Database
from backend.http.workers import answer
from backend.wiring import create_backend


def run_worker(url: str, settings: Settings, server: ServerPipe) -> None:
    log_to_stderr("info")
    database = Database(url)
    database.write_lock = server
    app = create_app(create_backend(database, settings, server.clock))
    # The collector would otherwise walk all that start-up made, and every large import, again and again.
    gc.freeze()
    gc.set_threshold(1_000_000, 10, 10)
    with asyncio.Runner() as runner:
        server.answer_jobs(lambda job: runner.run(answer(app, job)))
