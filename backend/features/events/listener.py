"""On PostgreSQL, wakes this server's readers when another server commits events."""

import asyncio
import logging

from backend.core.backend import Backend
from backend.core.hooks import service
from backend.core.transaction import CHANNEL
from backend.db.failures import first_line
from backend.db.postgres import connection_arguments

log = logging.getLogger("riskdesk.database")

RECONNECT_SECONDS = 1


@service
async def listen(backend: Backend) -> None:
    if backend.database.is_sqlite:
        return
    import psycopg

    arguments, logged = connection_arguments(backend.database.url), None
    while True:
        try:
            async with await psycopg.AsyncConnection.connect(autocommit=True, **arguments) as connection:
                await connection.execute(f"LISTEN {CHANNEL}")
                logged = None
                # Events may have been committed while the connection was down.
                backend.notifier.notify()
                async for _ in connection.notifies():
                    backend.notifier.notify()
        except psycopg.Error as error:
            if logged != (cause := first_line(error)):
                log.warning("cannot listen, so other servers' events come late", extra={"cause": cause})
            logged = cause
        await asyncio.sleep(RECONNECT_SECONDS)
