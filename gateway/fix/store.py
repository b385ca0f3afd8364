"""One SQLite file, written in group commits.

All that happens in one turn of the event loop is one transaction, and nothing leaves the process before
the commit of what caused it. So after a kill, the store agrees with all that any peer has seen.
"""

import asyncio
import sqlite3
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

APPLICATION_ID = 0x52444757
VERSION = 1
# Old rows are deleted a few at a time, because orders wait meanwhile.
PRUNED_AT_ONCE = 2000


class StoreError(Exception):
    pass


class Store:
    def __init__(self, file: Path | None) -> None:
        """Without a file it is kept in memory."""
        self.name = str(file or ":memory:")
        self.before_commit: list[Callable[[], None]] = []
        self.failure: asyncio.Future[StoreError] = asyncio.get_running_loop().create_future()
        """Done once the store cannot be used. Nothing is sent from then on."""
        self._after_commit: list[Callable[[], object]] = []
        self._scheduled: asyncio.Handle | None = None
        try:
            if file:
                file.touch(mode=0o600)
            self._db = _open(self.name)
        except OSError as error:
            raise StoreError(f"{file} cannot be opened: {error.strerror}") from None
        except sqlite3.Error as error:
            cause = "another gateway is using it" if "locked" in str(error) else error
            raise StoreError(f"{file} cannot be opened: {cause}") from None

    def read(self, statement: str, *parameters: object) -> list[Any]:
        """It sees what has been written, committed or not."""
        try:
            return self._db.execute(statement, parameters).fetchall()
        except sqlite3.Error as error:
            raise self._fail(error) from None

    def write(self, statement: str, *parameters: object) -> int:
        """Returns the number of rows that it changed."""
        return self.write_many(statement, (parameters,))

    def write_many(self, statement: str, rows: Iterable[Sequence[object]]) -> int:
        self.commit_soon()
        try:
            if not self._db.in_transaction:
                self._db.execute("BEGIN")
            return self._db.executemany(statement, rows).rowcount
        except sqlite3.Error as error:
            raise self._fail(error) from None

    def value(self, name: str) -> Any:
        """A single named value, or None."""
        found = self.read("SELECT value FROM named_values WHERE name = ?", name)
        return found[0][0] if found else None

    def set_value(self, name: str, value: object) -> None:
        self.write("REPLACE INTO named_values VALUES (?, ?)", name, value)

    def create(self, *tables: str) -> None:
        for definition in tables:
            self.read(definition)

    def commit_soon(self) -> None:
        if self._scheduled is None:
            self._scheduled = asyncio.get_running_loop().call_soon(self.commit)

    def after_commit(self, callback: Callable[[], object]) -> None:
        self._after_commit.append(callback)
        self.commit_soon()

    def commit(self) -> None:
        if self.failure.done():
            return
        try:
            for flush in self.before_commit:
                flush()
            self._db.commit()
        except Exception as error:
            self._fail(error)
            return
        if self._scheduled:
            self._scheduled.cancel()
        callbacks, self._after_commit, self._scheduled = self._after_commit, [], None
        for callback in callbacks:
            callback()

    def close(self) -> None:
        """What has not been committed is lost, as in a kill."""
        self._fail("it is closed")
        self._db.close()

    def _fail(self, cause: object) -> StoreError:
        if not self.failure.done():
            self.failure.set_result(StoreError(f"{self.name} cannot be used: {cause}"))
        return self.failure.result()


def _open(name: str) -> sqlite3.Connection:
    db = sqlite3.connect(name, isolation_level=None, timeout=0)
    try:
        # The lock is held until the process ends, so that two gateways cannot share sequence numbers.
        db.execute("PRAGMA locking_mode = EXCLUSIVE")
        found = [db.execute(f"PRAGMA {each}").fetchone()[0] for each in ("application_id", "user_version")]
        if found != [APPLICATION_ID, VERSION] and db.execute("SELECT 1 FROM sqlite_master").fetchone():
            ours = found[0] == APPLICATION_ID
            raise sqlite3.DatabaseError("a newer gateway wrote it" if ours else "it is not a gateway's store")
        db.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = FAST;"
            "PRAGMA cache_size = -32768;"
            f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION};"
            "CREATE TABLE IF NOT EXISTS named_values (name TEXT PRIMARY KEY, value) WITHOUT ROWID;"
        )
    except sqlite3.Error:
        db.close()
        raise
    return db
