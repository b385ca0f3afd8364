"""Connections and transactions on SQLite or PostgreSQL."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, exc, make_url

from backend.db import postgres, sqlite
from backend.db.failures import explained
from backend.db.prepared import UNPREPARED
from backend.db.scratch import Scratch
from backend.db.write_lock import WriteLock
from domain.errors import Invalid, Unavailable

LONG_LOG_PAGES = 4_000
_CHECKPOINT = "PRAGMA wal_checkpoint(PASSIVE)"

_reads_urgently = ContextVar("reads_urgently", default=False)


@contextmanager
def reserved_connections() -> Iterator[None]:
    """Reads in this context never wait for a connection. Use it only in a bounded number of threads."""
    token = _reads_urgently.set(True)
    try:
        yield
    finally:
        _reads_urgently.reset(token)


class Database:
    """`engine` does all writing, so readers cannot use up its connections."""

    def __init__(self, url: str, *, durable: bool = True, cache_mib: int = 64) -> None:
        """`durable=False` is for throw-away databases: a commit does not wait for the disk.

        `cache_mib` is the size of each SQLite connection's cache.
        """
        self.url, self.durable = _parse(url), durable
        self.is_sqlite = self.url.drivername == "sqlite"
        if self.is_sqlite:
            self.engine = sqlite.open_engine(self.url, durable=durable, writes=True, cache_mib=cache_mib)
            self._readers = self._urgent_readers = sqlite.open_engine(
                self.url, durable=durable, writes=False, cache_mib=cache_mib
            )
        else:
            self.engine = postgres.open_engine(self.url, "READ COMMITTED", kept=2)
            self._readers = postgres.open_engine(self.url, "REPEATABLE READ", kept=8, more=6)
            self._urgent_readers = postgres.open_engine(self.url, "REPEATABLE READ", kept=8)
        self.write_lock = WriteLock(urgent_may_pass=not self.is_sqlite)
        # The code of the latest failure of a write. The health check clears it.
        self.write_failure: str | None = None

    def __str__(self) -> str:
        return self.url.set(drivername=self.url.get_backend_name(), query={}).render_as_string(
            hide_password=True
        )

    @property
    def file(self) -> Path | None:
        return Path(str(self.url.database)) if self.is_sqlite else None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent snapshot."""
        with self._snapshot(read_only=True) as connection:
            yield connection
            if _reads_urgently.get():
                # After a rollback, psycopg has each statement planned again.
                connection.commit()

    @contextmanager
    def scratch(self) -> Iterator[tuple[Connection, Scratch]]:
        """One consistent snapshot that can be written to. Nothing of that reaches the database."""
        with self._snapshot(read_only=False) as connection, _unprepared(connection):
            yield connection, Scratch(connection)

    @contextmanager
    def writing(self, *, urgent: bool = True) -> Iterator[Connection]:
        """Rolls back unless the block commits."""
        try:
            with self.write_lock.acquire(urgent=urgent), _connection(self.engine) as connection:
                if self.is_sqlite:
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                yield connection
        except Unavailable as failure:
            self.write_failure = failure.code
            raise

    def checkpoint(self) -> None:
        """On SQLite, copies the write-ahead log into the database, nearly all of it without the lock."""
        with _connection(self._readers) as connection:
            _, pages, copied = connection.exec_driver_sql(_CHECKPOINT).one()
            # The log starts again only after a checkpoint that no write has overtaken. If much is left,
            # a long read is in the way.
            if pages - copied < LONG_LOG_PAGES < pages:
                connection.exec_driver_sql(_CHECKPOINT).one()
                with self.write_lock.acquire(urgent=False):
                    connection.exec_driver_sql(_CHECKPOINT).one()

    def close(self) -> None:
        for engine in (self._readers, self._urgent_readers, self.engine):
            engine.dispose()

    @contextmanager
    def _snapshot(self, *, read_only: bool) -> Iterator[Connection]:
        with _connection(self._urgent_readers if _reads_urgently.get() else self._readers) as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                # This goes out with BEGIN. False would ask for READ WRITE, which a standby refuses.
                driver: Any = connection.connection.driver_connection
                driver.read_only = read_only or None
            yield connection


@contextmanager
def _connection(engine: Engine) -> Iterator[Connection]:
    try:
        with engine.connect() as connection:
            yield connection
    except exc.TimeoutError as error:
        raise Unavailable("database_busy", "Every database connection is in use. Try again.") from error
    except exc.DBAPIError as error:
        if refusal := explained(error):
            raise refusal from error
        raise


@contextmanager
def undone(connection: Connection) -> Iterator[None]:
    """What the block writes is rolled back, and the transaction goes on. An error ends the transaction."""
    connection.exec_driver_sql("SAVEPOINT undone")
    yield
    # Or else psycopg would have each statement of this connection planned again.
    with _unprepared(connection):
        connection.exec_driver_sql("ROLLBACK TO SAVEPOINT undone")


@contextmanager
def _unprepared(connection: Connection) -> Iterator[None]:
    """A statement that was prepared earlier would go to the table, and not to its scratch copy."""
    driver: Any = connection.connection.driver_connection
    with ExitStack() as stack:
        connection.info[UNPREPARED] = True
        stack.callback(connection.info.pop, UNPREPARED, None)
        if hasattr(driver, "prepare_threshold"):
            stack.callback(setattr, driver, "prepare_threshold", driver.prepare_threshold)
            driver.prepare_threshold = None
        yield


def _parse(url: str) -> URL:
    try:
        parsed = make_url(url)
    except (exc.ArgumentError, ValueError):
        parsed = None
    if parsed and parsed.drivername == "sqlite" and parsed.database not in (None, "", ":memory:"):
        return parsed
    if parsed and parsed.get_backend_name() in ("postgresql", "postgres"):
        if "@" in (parsed.host or ""):
            # An error about the host would show the rest of the password.
            raise Invalid("database_url", "Write an @ in the database's password as %40.")
        return parsed.set(drivername="postgresql+psycopg")
    raise Invalid("database_url", "The database must be sqlite:///FILE or postgresql://USER@HOST/NAME.")
