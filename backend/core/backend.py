"""One running backend, and the ways to open a transaction on it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any

from sqlalchemy import Connection, insert, select

from backend.core.hash_chain import GENESIS
from backend.core.resources import Resources
from backend.core.session import SYSTEM, Session
from backend.core.transaction import Transaction
from backend.db import server_lock
from backend.db.installation import new_schema
from backend.db.prepared import Prepared
from backend.db.scratch import Scratch
from backend.db.tables import head
from domain.calendar import add_business_days, business_day
from domain.events import EVERYONE, EventDraft
from domain.identity import Caller

_LOCK_HEAD = Prepared(select(head).with_for_update())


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
        """A transaction on a snapshot. It takes no lock, and nothing that it writes is kept."""
        with self.scratch() as (connection, _, snapshot_head):
            tx = Transaction(self, connection, caller, snapshot_head)
            tx.is_preview = True
            yield tx

    @contextmanager
    def scratch(self) -> Iterator[tuple[Connection, Scratch, Any]]:
        """A snapshot that can be written to, with its `head`. It is of the present business day."""
        while True:
            with self.database.scratch() as (connection, scratch):
                snapshot_head = connection.execute(select(head)).one()
                if snapshot_head.business_day >= business_day(self.clock()):
                    yield connection, scratch, snapshot_head
                    return
            with self.writing(urgent=False):
                pass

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
            tx = self._lock(connection, SYSTEM, urgent=False)
            fill(tx)
            tx.commit()
        return True

    @contextmanager
    def _transaction(self, caller: Caller, urgent: bool) -> Iterator[Transaction]:
        """Ends any business day that is over first, so that no write lands in the wrong day."""
        while True:
            with self.database.writing(urgent=urgent) as connection:
                tx = self._lock(connection, caller, urgent)
                if tx.head.business_day >= business_day(tx.now):
                    yield tx
                    return
                tx.caller = SYSTEM
                _end_day(tx, tx.head.business_day)
                self._commit(tx)

    def _lock(self, connection: Connection, caller: Caller, urgent: bool) -> Transaction:
        lock_head = partial(_LOCK_HEAD.first, connection)
        row = (
            lock_head()
            if self.database.is_sqlite
            else server_lock.acquire(connection, lock_head, urgent=urgent)
        )
        tx = Transaction(self, connection, caller, row)
        tx.holds_write_lock = True
        return tx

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
