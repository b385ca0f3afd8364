"""What all requests of one server share."""

from dataclasses import dataclass
from typing import Any, Literal

from backend.core.event_notifier import EventNotifier
from backend.core.registry import Registry
from backend.core.settings import Settings
from backend.db.database import Database
from domain.calendar import Clock

Worker = Literal["imports", "reports", "tsl"]


class ContinueInWorker(Exception):
    """Ends the request in the server's process. It is then run from its start in a worker process."""

    def __init__(self, worker: Worker) -> None:
        self.worker = worker


@dataclass(eq=False)
class Resources:
    """The part of a `Backend` that code inside a transaction may use. It cannot open another one."""

    database: Database
    registry: Registry
    settings: Settings
    clock: Clock

    def __post_init__(self) -> None:
        self.legal_texts = self.settings.load_legal_texts()
        self.notifier = EventNotifier()
        self.closing = False
        # True in a server. The offline backend, and a worker process itself, do heavy work in place.
        self.has_workers = False
        # This process's caches, under keys that the features choose. The database is always the truth.
        self.memory: dict[Any, Any] = {}

    def continue_in_worker(self, worker: Worker) -> None:
        """Call before work that keeps Python busy for long, and before the request has committed anything."""
        if self.has_workers:
            raise ContinueInWorker(worker)
