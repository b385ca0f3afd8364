"""The part of a transaction that domain rules use."""

from datetime import datetime
from typing import Protocol

from domain.events import EventDraft
from domain.identity import Caller


class Journal(Protocol):
    caller: Caller
    now: datetime

    def emit(self, event: EventDraft) -> int:
        """Record an event. Its `seq`, which is returned, is the new version of what it changed."""

    def warn(self, text: str) -> None: ...

    def check_version(self, current: int) -> None:
        """Refuse if the command expected another version. What does not exist has version 0."""
