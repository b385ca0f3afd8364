"""Working orders and counts, as one session sees and changes them.

A batch changes a few thousand of them. As rows of their own, they would cost several times the rest of its
work. So each write appends one row, and each server keeps the outcome in memory.
"""

import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable

from backend.pretrade.changes import Changes, Counts, WorkingOrder, to_text
from backend.pretrade.replica import Mark, Replica
from backend.pretrade.tables import journal
from backend.session import Session
from backend.transaction import Transaction

_APPEND = journal.insert()


class Journal:
    """The replica, with the session's own uncommitted changes laid over it."""

    def __init__(self, session: Session) -> None:
        self._replica = Replica.of(session.desk)
        self._own_orders: dict[str, dict[str, WorkingOrder | None]] = defaultdict(dict)
        self._own_counts: dict[str, Counts | None] = {}
        own = self._replica.catch_up(session)
        self.position = self._replica.mark.position
        for changes in own:
            self._lay_over(changes)

    @classmethod
    def of(cls, session: Session) -> "Journal":
        if cls not in session.memory:
            session.memory[cls] = cls(session)
        found: Journal = session.memory[cls]
        return found

    def orders_of(self, members: Iterable[str]) -> list[WorkingOrder]:
        orders: list[WorkingOrder] = []
        with self._replica.lock:
            for member in members:
                committed = self._replica.by_member.get(member, {})
                own = self._own_orders.get(member)
                orders += filter(None, {**committed, **own}.values()) if own else committed.values()
        return orders

    def orders_named(self, ids: Collection[str]) -> list[WorkingOrder]:
        with self._replica.lock:
            orders = [order for found in map(self._replica.by_id.get, ids) if found for order in found]
        for member, own in self._own_orders.items():
            orders = [order for order in orders if order.terms.member != member or order.id not in own]
            orders += filter(None, map(own.get, ids))
        return orders

    def counts(self, keys: Collection[str]) -> list[Counts | None]:
        with self._replica.lock:
            committed = list(map(self._replica.counts.get, keys))
        return list(map(self._own_counts.get, keys, committed)) if self._own_counts else committed

    def _lay_over(self, changes: Changes) -> None:
        for member, id in changes.gone:
            self._own_orders[member][id] = None
        for order in changes.orders:
            self._own_orders[order.terms.member][order.id] = order
        self._own_counts |= changes.counts
        self.position += len(changes)

    @classmethod
    def append(cls, tx: Transaction, changes: Changes) -> Mark | None:
        """Returns the new row's mark, if there was anything to write."""
        if not changes:
            return None
        seen = cls.of(tx)
        seen._lay_over(changes)
        mark = Mark(seen.position, secrets.token_hex(8), tx.tick)
        tx.execute(_APPEND, [mark._asdict() | {"changes": to_text(changes)}])
        return mark
