"""A server's copy of the working orders and counts. It changes only by replaying committed journal rows."""

import threading
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import bindparam, case, select

from backend.desk import Desk
from backend.pretrade.changes import Changes, Counts, WorkingOrder, from_text
from backend.pretrade.tables import journal
from backend.session import Session
from backend.transaction import Transaction
from domain.pretrade.orders import Terms


class Mark(NamedTuple):
    """Names a row of the journal."""

    position: int
    token: str
    tick: int


START = Mark(0, "", 0)

# The last row that was replayed comes too, without its changes, as proof that none is missing after it.
_SINCE = (
    select(*journal.c[Mark._fields], case((journal.c.position > bindparam("seen"), journal.c.changes)))
    .where(journal.c.position >= bindparam("seen"))
    .order_by(journal.c.position)
)


class Replica:
    """Hold `lock` to read it."""

    mark: Mark

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._empty()

    @classmethod
    def of(cls, desk: Desk) -> "Replica":
        replica: Replica = desk.memory.get(cls) or desk.memory.setdefault(cls, cls())
        return replica

    def catch_up(self, session: Session) -> list[Changes]:
        """Replay what is new. Returns what the session itself has written, and may yet roll back."""
        with self.lock:
            committed = session.head.tick
            if committed < self.mark.tick and not isinstance(session, Transaction):
                return []  # Another thread has been here with a later snapshot.
            rows = session.rows(_SINCE, seen=self.mark.position)
            if self.mark != START and not (rows and rows[0][:3] == self.mark):
                # The journal was compacted past this copy, or the database was put back to an earlier state.
                rows = session.rows(_SINCE, seen=START.position)
                self._empty()
            own = []
            for position, token, tick, text in rows:
                if tick > committed:
                    own.append(from_text(text))
                elif text is not None:
                    self._replay(from_text(text))
                    self.mark = Mark(position, token, tick)
            return own

    def _empty(self) -> None:
        self.mark = START
        self.by_member: dict[str, dict[str, WorkingOrder]] = defaultdict(dict)
        self.by_id: dict[str, tuple[WorkingOrder, ...]] = {}
        self.counts: dict[str, Counts] = {}

    def _replay(self, changes: Changes) -> None:
        by_member, by_id, counts = self.by_member, self.by_id, self.counts
        for member, id in changes.gone:
            # After compaction, the row that added it may be gone.
            if old := by_member[member].pop(id, None):
                self._unlist(old)
        for order in changes.orders:
            order.terms = terms = _shared(order.terms)
            own, id = by_member[terms.member], order.id
            if old := own.get(id):
                self._unlist(old)
            own[id] = order
            by_id[id] = (*by_id.get(id, ()), order)
        for key, new in changes.counts.items():
            if new is None:
                counts.pop(key, None)
            else:
                counts[key] = new

    def _unlist(self, order: WorkingOrder) -> None:
        namesakes = self.by_id.pop(order.id)
        if len(namesakes) > 1:
            self.by_id[order.id] = tuple(each for each in namesakes if each is not order)


@lru_cache(maxsize=65_536)
def _shared(terms: Terms) -> Terms:
    """Orders with equal terms share one copy of them."""
    return terms
