"""On PostgreSQL, wakes this server's readers when another server commits events."""

import asyncio
from contextlib import suppress

from backend.core.backend import Backend
from backend.core.hooks import service
from backend.core.transaction import CHANNEL

RECONNECT_SECONDS = 1


@service
async def listen(backend: Backend) -> None:
    if backend.database.is_sqlite:
        return
    import psycopg

    address = backend.database.url.set(drivername="postgresql").render_as_string(hide_password=False)
    while True:
        with suppress(psycopg.OperationalError):
            async with await psycopg.AsyncConnection.connect(
                address, autocommit=True, connect_timeout=5
            ) as connection:
                await connection.execute(f"LISTEN {CHANNEL}")
                # Events may have been committed while the connection was down.
                backend.notifier.notify()
                async for _ in connection.notifies():
                    backend.notifier.notify()
        await asyncio.sleep(RECONNECT_SECONDS)
