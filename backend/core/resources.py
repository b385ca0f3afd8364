"""What all requests of one server share."""

from dataclasses import dataclass
from typing import Any

from backend.core.event_notifier import EventNotifier
from backend.core.registry import Registry
from backend.core.settings import Settings
from backend.db.database import Database
from domain.calendar import Clock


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
        # This process's caches, under keys that the features choose. The database is always the truth.
        self.memory: dict[Any, Any] = {}
