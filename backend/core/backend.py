"""One running backend, and the ways to open a transaction on it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date

from sqlalchemy import insert

from backend.core.hash_chain import GENESIS
from backend.core.resources import Resources
from backend.core.session import SYSTEM, Session
from backend.core.transaction import Transaction
from backend.db.installation import new_schema
from backend.db.tables import head
from domain.calendar import add_business_days, business_day
from domain.events import EVERYONE, EventDraft
from domain.identity import Caller


class Backend(Resources):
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
    def previewing(self, caller: Caller = SYSTEM) -> Iterator[Transaction]:
        """A transaction that always rolls back."""
        with self._transaction(caller, urgent=True) as tx:
            tx.is_preview = True
            yield tx

    def install(self, fill: Callable[[Transaction], None], scenario: str | None = None) -> bool:
        """Create the schema and fill it, in one transaction. False if the database was not empty."""
        with new_schema(self.database) as connection:
            if connection is None:
                return False
            now = self.clock()
            start = {"id": 1, "seq": 0, "hash": GENESIS, "at": now, "tick": 0, "roster_tick": 0}
            connection.execute(
                insert(head).values(business_day=business_day(now), scenario=scenario, **start)
            )
            tx = Transaction(self, connection, SYSTEM)
            fill(tx)
            tx.commit()
        return True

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
            self.notifier.notify()


def _end_day(tx: Transaction, day: date) -> None:
    following = add_business_days(day, 1)
    for step in tx.resources.registry.day_ends:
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
