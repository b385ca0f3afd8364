"""A server's copy of the working orders and counts. It changes only by replaying committed journal rows."""

import threading
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import and_, bindparam, case, select

from backend.core.resources import Resources
from backend.core.session import Session
from backend.db.prepared import Prepared
from backend.features.pretrade.journal_row import Changes, Counts, from_text
from backend.features.pretrade.tables import journal
from domain.pretrade.orders import Order


class Mark(NamedTuple):
    """Identifies a row of the journal."""

    position: int
    token: str
    tick: int


START = Mark(0, "", 0)

# Also selects the last replayed row, to check that the journal still continues from it.
_UNKNOWN = and_(journal.c.position > bindparam("seen"), journal.c.token != bindparam("expected"))
_SINCE = Prepared(
    select(*journal.c[Mark._fields], case((_UNKNOWN, journal.c.changes)).label("text"))
    .where(journal.c.position >= bindparam("seen"))
    .order_by(journal.c.position)
)


class Replica:
    """Hold `lock` to read it."""

    mark: Mark

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._expected = START.token, Changes()
        self._empty()

    @classmethod
    def of(cls, resources: Resources) -> "Replica":
        replica: Replica = resources.memory.get(cls) or resources.memory.setdefault(cls, cls())
        return replica

    def expect(self, mark: Mark, changes: Changes) -> None:
        """Remember a row that this server wrote, so that it need not be read back once committed."""
        self._expected = mark.token, changes

    def catch_up(self, session: Session) -> list[Changes]:
        """Replays new committed rows. Returns the session's own uncommitted changes.

        A writer then sees just what the database holds. A reader may see commits later than its snapshot.
        """
        with self.lock:
            committed, own = session.head.tick, []
            if committed < self.mark.tick and not session.holds_write_lock:
                return []
            for mark, changes in self._unseen(session):
                if mark.tick > committed:
                    own.append(changes)
                else:
                    self._replay(changes)
                    self.mark = mark
            return own

    def _unseen(self, session: Session) -> Iterator[tuple[Mark, Changes]]:
        expected, known = self._expected
        rows = _SINCE.run(session.connection, seen=self.mark.position, expected=expected)
        if rows and rows[0][:3] == self.mark:
            rows = rows[1:]
        elif self.mark != START:
            # The journal was compacted past this replica, or the database was restored from a backup.
            rows = _SINCE.run(session.connection, seen=START.position, expected=expected)
            self._empty()
        for position, token, tick, text in rows:
            yield Mark(position, token, tick), known if token == expected else from_text(text)

    def _empty(self) -> None:
        self.mark = START
        self.by_member: dict[str, dict[str, Order]] = defaultdict(dict)
        self.by_id: dict[str, tuple[Order, ...]] = {}
        self.counts: dict[str, Counts | None] = {}

    def _replay(self, changes: Changes) -> None:
        by_member, by_id = self.by_member, self.by_id
        for member, id in changes.gone:
            # After compaction, the row that added it may be gone.
            if old := by_member[member].pop(id, None):
                self._remove_from_index(old)
        for order in changes.orders:
            own, id = by_member[order.terms.member], order.id
            old = own.get(id)
            if old is order:
                continue
            if old:
                self._remove_from_index(old)
            own[id] = order
            by_id[id] = (*by_id[id], order) if id in by_id else (order,)
        self.counts |= changes.counts
        if None in changes.counts.values():
            for key in [key for key, counts in changes.counts.items() if counts is None]:
                del self.counts[key]

    def _remove_from_index(self, order: Order) -> None:
        same_id = self.by_id.pop(order.id)
        if len(same_id) > 1:
            self.by_id[order.id] = tuple(each for each in same_id if each is not order)
