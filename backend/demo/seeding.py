"""The context of the functions that fill a demo database."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from random import Random

from backend.core.pipeline import apply
from backend.core.tokens import find_caller
from backend.core.transaction import Transaction
from domain.commands import Command

# Seeded data is dated this far back, so that there is a past to look at.
SET_UP_AGO = timedelta(hours=1)


@dataclass(frozen=True)
class Seeding:
    """All seeds share one transaction, in the name of the system."""

    tx: Transaction
    scenario: str
    seed: int
    # When the demo opens. `tx.now` is earlier.
    start: datetime

    def random(self, purpose: str) -> Random:
        """Each purpose has its own generator, so that changing one part of the data leaves the rest alone."""
        return Random(f"{self.seed} {purpose}")

    def run(self, command: Command, *, user: str | None = None, at: datetime | None = None) -> None:
        """Apply a command, with no second user."""
        tx = self.tx
        caller, now = tx.caller, tx.now
        tx.caller, tx.now = (user and find_caller(tx, user)) or caller, at or now
        apply(tx, command)
        tx.react()
        tx.caller, tx.now = caller, now
