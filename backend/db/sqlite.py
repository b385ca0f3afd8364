"""How a SQLite file is opened."""

import sqlite3
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event, exc


def open_engine(url: URL, *, durable: bool, writes: bool, cache_mib: int) -> Engine:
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
        # A commit that makes a checkpoint holds the write lock meanwhile. A server makes its own far sooner.
        connection.execute("PRAGMA wal_autocheckpoint = 100000")
        connection.execute(f"PRAGMA cache_size = {-1_024 * cache_mib}")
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
