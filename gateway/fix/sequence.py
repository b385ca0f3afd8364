"""What a session keeps in the store: its sequence numbers, and the messages that it may have to resend."""

from gateway.fix.store import PRUNED_AT_ONCE, Store

_TABLES = (
    """CREATE TABLE IF NOT EXISTS sessions (
        id INTEGER PRIMARY KEY, name TEXT UNIQUE, next_in INTEGER, next_out INTEGER,
        first_unsent INTEGER, started_at REAL)""",
    # The key is the session's ID above bit 40, and the message's number below. Such a key appends fastest.
    "CREATE TABLE IF NOT EXISTS sent (key INTEGER PRIMARY KEY, at REAL, raw BLOB)",
)
_NUMBER_BITS = 40
_LAST_NUMBER = (1 << _NUMBER_BITS) - 1


class Sequence:
    """After changing a number, call `Store.commit_soon`: the commit writes what has changed."""

    def __init__(self, store: Store, name: str, now: float) -> None:
        self._store = store
        store.create(*_TABLES)
        store.write("INSERT OR IGNORE INTO sessions VALUES (NULL, ?, 1, 1, 0, ?)", name, now)
        [row] = store.read("SELECT * FROM sessions WHERE name = ?", name)
        self._id: int = row[0]
        self.next_in: int = row[2]
        self.next_out: int = row[3]
        self.first_unsent: int = row[4]
        """The first message that was stored while nobody was logged on, and not resent since; or 0."""
        self.started_at: float = row[5]
        self._base = self._id << _NUMBER_BITS
        self._saved = row[2:]
        self._new: list[tuple[int, float, bytes]] = []
        store.before_commit.append(self._save)

    def keep(self, number: int, now: float, raw: bytes) -> None:
        self._new.append((self._base + number, now, raw))

    def sent(self, first: int, last: int = _LAST_NUMBER) -> list[tuple[int, bytes]]:
        self._save()
        query = "SELECT key - ?, raw FROM sent WHERE key BETWEEN ? AND ? ORDER BY key"
        first, last = min(first, _LAST_NUMBER), min(last, _LAST_NUMBER)
        return self._store.read(query, self._base, self._base + first, self._base + last)

    def reset(self, now: float) -> list[bytes]:
        """Start again at 1. Returns the messages that the peer has never been sent."""
        unsent = [raw for _, raw in self.sent(self.first_unsent)] if self.first_unsent else []
        self._new.clear()
        self._store.write("DELETE FROM sent WHERE key BETWEEN ? AND ?", self._base, self._base + _LAST_NUMBER)
        self.next_in, self.next_out, self.first_unsent, self.started_at = 1, 1, 0, now
        return unsent

    def prune(self, before: float) -> None:
        """Delete some of the oldest messages. A resend fills their gap."""
        query = "SELECT max(key) FROM (SELECT * FROM sent WHERE key BETWEEN ? AND ? LIMIT ?) WHERE at < ?"
        end = self._base + (self.first_unsent or self.next_out) - 1
        [[last]] = self._store.read(query, self._base, end, PRUNED_AT_ONCE, before)
        if last:
            self._store.write("DELETE FROM sent WHERE key BETWEEN ? AND ?", self._base, last)

    def _save(self) -> None:
        if self._new:
            self._store.write_many("INSERT INTO sent VALUES (?, ?, ?)", self._new)
            self._new = []
        state = (self.next_in, self.next_out, self.first_unsent, self.started_at)
        if state != self._saved:
            columns = "next_in = ?, next_out = ?, first_unsent = ?, started_at = ?"
            self._store.write(f"UPDATE sessions SET {columns} WHERE id = ?", *state, self._id)
            self._saved = state
