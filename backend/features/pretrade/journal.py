"""Reads and writes working orders and counts for one session.

A batch changes a few thousand of them, and a table row for each would cost several times the rest of the
batch. So each write appends one journal row, and each server keeps the resulting state in memory.
"""

import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.prepared import Prepared
from backend.features.pretrade.journal_row import Changes, Counts, to_text
from backend.features.pretrade.replica import Mark, Replica
from backend.features.pretrade.tables import journal
from domain.pretrade.orders import Order

_APPEND = Prepared(journal.insert())


class Journal:
    """The replica plus the session's uncommitted changes. Copy an order before changing it."""

    def __init__(self, session: Session) -> None:
        self._replica = Replica.of(session.resources)
        self._written = self._replica.catch_up(session)
        self._position = self._replica.mark.position + sum(map(len, self._written))
        self._own_orders: dict[str, dict[str, Order | None]] = defaultdict(dict)
        self._own_counts: dict[str, Counts | None] = {}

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
        seen._position += len(changes)
        mark = Mark(seen._position, secrets.token_hex(8), tx.tick)
        _APPEND.run(tx.connection, **mark._asdict(), changes=to_text(changes))
        seen._replica.expect(mark, changes)
        return mark

    def orders_of(self, members: Iterable[str]) -> Iterator[Order]:
        """Takes the replica's lock for one member at a time, so that a long list does not block writers."""
        self._apply_own_changes()
        for member in members:
            with self._replica.lock:
                orders: dict[str, Order | None] = dict(self._replica.by_member.get(member, ()))
            orders.update(self._own_orders.get(member, ()))
            yield from filter(None, orders.values())

    def orders_named(self, ids: Collection[str]) -> list[Order]:
        self._apply_own_changes()
        with self._replica.lock:
            orders = [order for found in map(self._replica.by_id.get, ids) if found for order in found]
        for member, own in self._own_orders.items():
            orders = [order for order in orders if order.terms.member != member or order.id not in own]
            orders += filter(None, map(own.get, ids))
        return orders

    def counts(self, keys: Collection[str]) -> list[Counts | None]:
        self._apply_own_changes()
        with self._replica.lock:
            committed = list(map(self._replica.counts.get, keys))
        return list(map(self._own_counts.get, keys, committed)) if self._own_counts else committed

    def _apply_own_changes(self) -> None:
        """Done lazily, because a batch never reads what it has written."""
        for changes in self._written:
            for member, id in changes.gone:
                self._own_orders[member][id] = None
            for order in changes.orders:
                self._own_orders[order.terms.member][order.id] = order
            self._own_counts |= changes.counts
        self._written.clear()
