"""Connections and transactions on SQLite or PostgreSQL."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url

from backend.db.prepared import UNPREPARED
from backend.db.scratch import Scratch
from backend.db.write_lock import WriteLock
from domain.errors import Invalid, Unavailable

log = logging.getLogger("riskdesk.database")

# A server that hangs while it holds the write lock must not block the others for good.
_POSTGRES_OPTIONS = "-c lock_timeout=30s -c idle_in_transaction_session_timeout=120s"


class Database:
    def __init__(self, url: str, *, durable: bool = True) -> None:
        """`durable=False` is for throw-away databases: a commit does not wait for the disk."""
        self.url = _parse(url)
        self.is_sqlite = self.url.drivername == "sqlite"
        self.engine = _sqlite(self.url, durable) if self.is_sqlite else _postgres(self.url)
        # SQLite empties a connection's cache when another has written, so one connection does all writing.
        self._readers = _sqlite(self.url, durable, writes=False) if self.is_sqlite else self.engine
        self.write_lock = WriteLock()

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
        begin = "BEGIN" if self.is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
        with _connection(self._readers) as connection:
            connection.exec_driver_sql(begin)
            yield connection

    @contextmanager
    def scratch(self) -> Iterator[tuple[Connection, Scratch]]:
        """One consistent snapshot that can be written to. Nothing of that reaches the database."""
        begin = "BEGIN" if self.is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
        with _connection(self._readers) as connection, _unprepared(connection):
            connection.exec_driver_sql(begin)
            yield connection, Scratch(connection)

    @contextmanager
    def writing(self, *, urgent: bool = True) -> Iterator[Connection]:
        """Rolls back unless the block commits."""
        with self.write_lock.acquire(urgent=urgent), _connection(self.engine) as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def close(self) -> None:
        self._readers.dispose()
        self.engine.dispose()


@contextmanager
def _connection(engine: Engine) -> Iterator[Connection]:
    try:
        with engine.connect() as connection:
            yield connection
    except exc.TimeoutError as error:
        raise Unavailable("database_busy", "Every database connection is in use. Try again.") from error
    except exc.DBAPIError as error:
        # SQLite reports a damaged or foreign file as a plain DatabaseError.
        outage = isinstance(error, exc.OperationalError | exc.InterfaceError) or error.connection_invalidated
        if not outage and type(error) is not exc.DatabaseError:
            raise
        cause = str(error.orig).strip().splitlines()[0]
        log.error("database unavailable", extra={"cause": cause})
        full = "is full" in cause or "No space left" in cause
        code = "storage_full" if full else "database_unavailable"
        raise Unavailable(code, f"The database cannot be used just now: {cause}") from error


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
        return parsed.set(drivername="postgresql+psycopg")
    raise Invalid("database_url", "The database must be sqlite:///FILE or postgresql://USER@HOST/NAME.")


def _sqlite(url: URL, durable: bool, writes: bool = True) -> Engine:
    file = Path(str(url.database)).absolute()

    def inode() -> int | None:
        try:
            return file.stat().st_ino
        except OSError:
            return None

    def connect() -> sqlite3.Connection:
        # `mode=rw`, so that a lost file is an error and not a new, empty database. No isolation level,
        # because left to itself the driver would begin a transaction only at the first write.
        address = f"{file.as_uri()}?mode=rw"
        connection = sqlite3.connect(
            address, uri=True, isolation_level=None, timeout=30, check_same_thread=False
        )
        if writes:
            # The mode is stored in the file, and reading a backup must leave it as it is.
            connection.execute("PRAGMA journal_mode = WAL")
        connection.execute(f"PRAGMA synchronous = {'FULL' if durable else 'OFF'}")
        connection.execute("PRAGMA foreign_keys = ON")
        # Rare enough to stay out of a single order's p99, and short enough for a stop to wait for.
        connection.execute("PRAGMA wal_autocheckpoint = 2000")
        connection.execute("PRAGMA cache_size = -65536")
        connection.execute("PRAGMA temp_store = MEMORY")
        # Some builds fill every freed page with zeros, and so would write the journal of orders twice.
        connection.execute("PRAGMA secure_delete = FAST")
        return connection

    engine = create_engine(
        url, creator=connect, pool_size=8, max_overflow=-1, pool_use_lifo=True, hide_parameters=True
    )

    @event.listens_for(engine, "checkout")
    def refuse_a_lost_file(_connection: Any, record: Any, _proxy: Any) -> None:
        # SQLite would go on writing to a deleted file, and we would acknowledge what is already lost.
        found = inode()
        if record.info.setdefault("inode", found) != found:
            raise exc.DisconnectionError

    return engine


def _postgres(url: URL) -> Engine:
    options = f"{_POSTGRES_OPTIONS} {url.query.get('options', '')}".strip()
    arguments = {"connect_timeout": 5, "tcp_user_timeout": 15_000, "options": options}
    try:
        return create_engine(
            url,
            connect_args=arguments,
            pool_size=10,
            max_overflow=10,
            pool_pre_ping=True,
            pool_use_lifo=True,
            hide_parameters=True,
        )
    except ImportError:
        raise Invalid(
            "database_url", "PostgreSQL needs Riskdesk installed with its `postgres` extra."
        ) from None
