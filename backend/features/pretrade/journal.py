"""Reads and writes working orders and counts for one session.

A batch changes a few thousand of them, and a table row for each would cost several times the rest of the
batch. So each write appends one journal row, and each server keeps the resulting state in memory.
"""

import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import filterfalse
from operator import attrgetter

from msgspec import structs

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.prepared import Prepared
from backend.features.pretrade.journal_row import Changes, Counts, row_text
from backend.features.pretrade.replica import Mark, Replica
from backend.features.pretrade.tables import journal
from domain.pretrade.orders import Ending, Order

_ENDED = attrgetter("ended")
_APPEND = Prepared(journal.insert())


class Journal:
    """The replica plus the session's uncommitted changes. Copy an order before changing it."""

    def __init__(self, session: Session) -> None:
        self._replica = Replica.of(session.resources)
        self._written = self._replica.catch_up(session)
        self._position = self._replica.mark.position + sum(map(len, self._written))
        self._own_orders: dict[str, dict[str, Order | None]] = defaultdict(dict)
        self._own_deleted: dict[str, dict[str, Ending]] = defaultdict(dict)
        self._own_counts: dict[str, Counts | None] = {}
        for changes in self._written:
            self._own_counts |= changes.counts

    @classmethod
    def of(cls, session: Session) -> "Journal":
        if cls not in session.memory:
            session.memory[cls] = cls(session)
        found: Journal = session.memory[cls]
        return found

    @classmethod
    def append(cls, tx: Transaction, changes: Changes) -> Mark | None:
        """Returns the new row's mark, or None if there are no changes. Do not modify `changes` afterwards."""
        if not changes:
            return None
        seen = cls.of(tx)
        seen._written.append(changes)
        seen._own_counts |= changes.counts
        seen._position += len(changes)
        mark = Mark(seen._position, secrets.token_hex(8), tx.tick)
        if not tx.is_preview:
            _APPEND.run(tx.connection, **mark._asdict(), changes=row_text(changes))
            seen._replica.expect(mark, changes)
        return mark

    def orders_of(self, members: Iterable[str]) -> Iterator[Order]:
        """Working orders. Locks the replica for one member at a time, so that no writer waits long."""
        self._apply_own_changes()
        for member in members:
            own, deleted = self._own_orders.get(member, {}), self._own_deleted.get(member, {})
            with self._replica.lock:
                orders = list(self._replica.state.of_member(member).values())
            if own:
                orders = [*(order for order in orders if order.id not in own), *filter(None, own.values())]
            if deleted:
                orders = [order for order in orders if order.id not in deleted]
            yield from filterfalse(_ENDED, orders)

    def prepare(self, members: Iterable[str]) -> None:
        """Parses these members' orders now, so that a later step need not do it under the write lock."""
        for member in members:
            with self._replica.lock:
                self._replica.state.of_member(member)

    def ended(self, members: Iterable[str] | None = None) -> Iterator[Order]:
        """Orders whose end is committed, and that are not yet archived."""
        with self._replica.lock:
            members = list(self._replica.state.ended if members is None else members)
        for member in members:
            with self._replica.lock:
                state = self._replica.state
                orders = list(map(state.of_member(member).__getitem__, state.ended.get(member, ())))
            yield from orders

    def orders_named(self, ids: Collection[str]) -> list[Order]:
        """Ended ones too. Call `Replica.load` before taking the write lock, or this may be slow."""
        self._apply_own_changes()
        with self._replica.lock:
            state = self._replica.state
            state.work_off_all()
            orders = state.by_id.named(*ids)
        for member, own in self._own_orders.items():
            orders = [order for order in orders if order.terms.member != member or order.id not in own]
            orders += filter(None, map(own.get, ids))
        return list(map(self._as_deleted_here, orders)) if self._own_deleted else orders

    def counts(self, keys: Collection[str]) -> list[Counts | None]:
        with self._replica.lock:
            committed = self._replica.state.counts_of(keys)
        return list(map(self._own_counts.get, keys, committed)) if self._own_counts else committed

    @property
    def last_counts(self) -> object:
        """Stays the same object for as long as no count changes."""
        return object() if self._own_counts else self._replica.state.last_counts

    def _as_deleted_here(self, order: Order) -> Order:
        ending = self._own_deleted.get(order.terms.member, {}).get(order.id)
        return structs.replace(order, ended=ending) if ending else order

    def _apply_own_changes(self) -> None:
        """Done lazily, because a batch never reads what it has written."""
        for changes in self._written:
            for member, id in changes.gone:
                self._own_orders[member][id] = None
            for order in changes.orders:
                self._own_orders[order.terms.member][order.id] = order
                self._own_deleted.get(order.terms.member, {}).pop(order.id, None)
            for deletion in changes.deleted:
                self._own_deleted[deletion.member] |= dict.fromkeys(deletion.ids, deletion.ending)
        self._written.clear()
