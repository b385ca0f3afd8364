"""On PostgreSQL, the lock that puts the writers of all servers in one order."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from sqlalchemy import Connection, exc

from backend.db.write_lock import TIMEOUT_SECONDS, database_busy

log = logging.getLogger("riskdesk.database")

T = TypeVar("T")

# Advisory locks. Unlike a row lock, one is granted in the order of asking. An urgent writer shares the
# second while it waits for the first, so that the holder can see it.
_WRITE, _URGENT = 7_475_338, 7_475_339
WAIT_MS = 250
# A holder is ended if one statement or one pause lasts this long, or if its whole transaction does.
STALLED_SECONDS, LONGEST_SECONDS = 2, 10
_LOCK_NOT_AVAILABLE = "55P03"

_LOCKS = "pg_locks WHERE database = (SELECT oid FROM pg_database WHERE datname = current_database())"
_URGENT_WAITS = f"""
    EXISTS (
        SELECT FROM {_LOCKS} AND locktype = 'advisory' AND objid = {_URGENT} AND pid <> pg_backend_pid()
    )"""
# A migration or a maintenance command takes a stronger lock on `head`, and is left alone.
_END_STALLED = f"""
    SELECT pid, pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE pid IN (
        SELECT pid FROM {_LOCKS} AND granted AND (
            locktype = 'advisory' AND objid = {_WRITE}
            OR relation = 'head'::regclass AND mode = 'RowShareLock'
        )
    ) AND (
        state_change < clock_timestamp() - make_interval(secs => %s)
        OR xact_start < clock_timestamp() - make_interval(secs => %s)
    )"""


def acquire(connection: Connection, lock_head: Callable[[], T], *, urgent: bool) -> T:
    """Begins a transaction that holds the lock, and returns what `lock_head` does."""
    announce = f"pg_advisory_xact_lock_shared({_URGENT}), " if urgent else ""
    lock = f"set_config('lock_timeout', '{WAIT_MS}ms', true), {announce}pg_advisory_xact_lock({_WRITE})"
    must_yield = f"SELECT {'false' if urgent else _URGENT_WAITS} FROM (SELECT {lock} OFFSET 0) AS locked"
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        try:
            if not connection.exec_driver_sql(must_yield).scalar():
                return lock_head()
            # Asking again puts this writer behind the urgent one.
            connection.commit()
        except exc.OperationalError as error:
            if getattr(error.orig, "sqlstate", None) != _LOCK_NOT_AVAILABLE:
                raise
            connection.rollback()
            _end_stalled_holders(connection)
    raise database_busy()


def urgent_is_waiting(connection: Connection) -> bool:
    return bool(connection.exec_driver_sql(f"SELECT {_URGENT_WAITS}").scalar())


def _end_stalled_holders(connection: Connection) -> None:
    try:
        for pid, _ in connection.exec_driver_sql(_END_STALLED, (STALLED_SECONDS, LONGEST_SECONDS)).all():
            log.warning("ended a connection that held the write lock too long", extra={"pid": pid})
    except exc.ProgrammingError:
        log.error("a connection holds the write lock too long, and this database role may not end it")
    connection.rollback()
