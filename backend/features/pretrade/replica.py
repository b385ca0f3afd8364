"""A server's copy of the working orders and counts. It changes only by replaying committed journal rows."""

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import and_, bindparam, case, select

from backend.core.backend import Backend
from backend.core.resources import Resources
from backend.core.session import Session
from backend.db.prepared import Prepared
from backend.features.pretrade.journal_row import Changes, parse_row, row_text
from backend.features.pretrade.replica_state import ReplicaState
from backend.features.pretrade.tables import journal


class Mark(NamedTuple):
    """Identifies a row of the journal."""

    position: int
    token: str
    tick: int


START = Mark(0, "", 0)

# Numbers of changes. More than BACKLOG at once are put off, and then worked off in slices.
BACKLOG, SLICE = 40_000, 1_000
MAX_PAUSE_SECONDS = 0.2
# About 25,000 orders.
LARGE_MEMBER_BYTES = 4_000_000

# Also selects the last replayed row, to check that the journal still continues from it.
_UNKNOWN = and_(journal.c.position > bindparam("seen"), journal.c.token != bindparam("expected"))
_SINCE = Prepared(
    select(*journal.c[Mark._fields], case((_UNKNOWN, journal.c.changes)).label("text"))
    .where(journal.c.position >= bindparam("seen"))
    .order_by(journal.c.position)
)


class Replica:
    """Hold `lock` to read `state`."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._expected = START.token, Changes()
        self.mark, self.state = START, ReplicaState()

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
            expected, known = self._expected
            rows = self._unseen(session, expected)
            put_off = self.state.has_backlog or (rows and rows[-1].position - self.mark.position > BACKLOG)
            for position, token, tick, text in rows:
                if tick > committed:
                    own.append(known if token == expected else parse_row(text))
                    continue
                if put_off:
                    self.state.put_off(text or row_text(known))
                else:
                    self.state.replay(known if token == expected else parse_row(text))
                self.mark = Mark(position, token, tick)
            return own

    def prepare_for_stops(self, backend: Backend) -> None:
        """Reads the journal, and parses the orders of the members that have too many for a stop to parse."""
        with backend.reading() as session:
            self.catch_up(session)
        with self.lock:
            for member in self.state.members_with_a_backlog_above(LARGE_MEMBER_BYTES):
                self.state.of_member(member)

    def load(self, backend: Backend) -> None:
        """Does the slow part of a start without the write lock, and pauses for stops."""
        if self.mark == START:
            with backend.reading() as session:
                self.catch_up(session)
        while self.state.has_backlog:
            backend.database.write_lock.wait_for_urgent(MAX_PAUSE_SECONDS)
            with self.lock:
                self.state.work_off(SLICE)

    def _unseen(self, session: Session, expected: str) -> Sequence[Any]:
        rows = _SINCE.run(session.connection, seen=self.mark.position, expected=expected)
        if rows and rows[0][:3] == self.mark:
            return rows[1:]
        if self.mark == START:
            return rows
        # The journal was compacted past this replica, or the database was restored from a backup.
        self.mark, self.state = START, ReplicaState()
        return _SINCE.run(session.connection, seen=START.position, expected=expected)
