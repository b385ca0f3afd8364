"""One running backend: its database, clock and settings, and the way into a transaction."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime
from typing import Any

from backend.bell import Bell
from backend.database import Database
from backend.registry import DAY_ENDS, feature_modules
from backend.session import SYSTEM, Session
from backend.settings import Settings
from backend.transaction import Transaction
from domain.calendar import Clock, add_business_days, business_day
from domain.events import EVERYONE, EventDraft
from domain.identity import Caller


def system_clock() -> datetime:
    return datetime.now(UTC)


class Desk:
    def __init__(
        self, database: Database, settings: Settings | None = None, clock: Clock = system_clock
    ) -> None:
        feature_modules()
        self.database = database
        self.settings = settings or Settings()
        self.clock = clock
        self.legal_texts = self.settings.load_legal_texts()
        self.bell = Bell()
        self.closing = False
        # This process's caches, under keys of the features' choosing. The database is always the truth.
        self.memory: dict[Any, Any] = {}

    @contextmanager
    def reading(self, caller: Caller = SYSTEM) -> Iterator[Session]:
        with self.database.reading() as connection:
            yield Session(self, connection, caller)

    @contextmanager
    def writing(self, caller: Caller = SYSTEM, *, urgent: bool = True) -> Iterator[Transaction]:
        """Commits when the block ends without an error. Feeds pass `urgent=False`. Never nest two."""
        with self._transaction(caller, urgent) as tx:
            yield tx
            self._commit(tx)

    @contextmanager
    def rehearsing(self, caller: Caller = SYSTEM) -> Iterator[Transaction]:
        """Always rolls back."""
        with self._transaction(caller, urgent=True) as tx:
            tx.is_rehearsal = True
            yield tx

    @contextmanager
    def _transaction(self, caller: Caller, urgent: bool) -> Iterator[Transaction]:
        """Ends any business day that is over first, so that no write lands in the wrong day."""
        while True:
            with self.database.writing(urgent=urgent) as connection:
                tx = Transaction(self, connection, caller)
                if tx.head.business_day >= business_day(tx.now):
                    yield tx
                    return
                tx.caller = SYSTEM
                _end_day(tx, tx.head.business_day)
                self._commit(tx)

    def _commit(self, tx: Transaction) -> None:
        tx.commit()
        if tx.events:
            self.bell.ring()


def _end_day(tx: Transaction, day: date) -> None:
    following = add_business_days(day, 1)
    for step in DAY_ENDS:
        step(tx, day)
    tx.head_changes["business_day"] = following
    tx.emit(
        EventDraft(
            type="day_ended",
            text=f"Business day {day} has ended; the next is {following}",
            before={"business_day": str(day)},
            after={"business_day": str(following)},
            audience=(EVERYONE,),
        )
    )
