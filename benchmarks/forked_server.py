"""`riskdesk serve` as a process that is forked from one which has imported everything already.

Importing takes most of a server's start, and the soak starts hundreds. Nothing else is shared: each opens the
database and reads its state anew.
"""

import gc
import multiprocessing
import os
import socket
import warnings
from contextlib import suppress
from tempfile import NamedTemporaryFile

from pydantic import PydanticUserError

from backend import server
from backend.wiring import registry
from cli.main import app
from domain.base import Model

# Each server would warn that the soak's module has been imported already, which is the purpose.
warnings.filterwarnings("ignore", message=".* found in sys.modules")

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload([__name__, "benchmarks.soak", "psycopg", "sqlalchemy.dialects.postgresql"])


class ForkedServer:
    def __init__(self, database):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.database, self.port = database, free.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.start()

    def start(self):
        self._log = NamedTemporaryFile("r")  # noqa: SIM115
        self.process = _CONTEXT.Process(target=_serve, args=(self.database, self.port, self._log.name))
        self.process.start()

    def kill(self):
        """Returns what it has logged."""
        self.process.kill()
        self.process.join()
        with self._log:
            return self._log.read()


def _serve(database, port, log):
    os.dup2(os.open(log, os.O_WRONLY), 2)
    # A worker process then starts only when a request needs it.
    server.WORKERS_START_SECONDS = 3_600
    app(["serve", "--db", database, "--port", str(port)], prog_name="riskdesk")


def _build(model):
    with suppress(PydanticUserError):
        model.model_rebuild(raise_errors=False)
    for subclass in model.__subclasses__():
        _build(subclass)


registry()
_build(Model)
gc.freeze()
