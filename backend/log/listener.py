"""On PostgreSQL, wakes this server's readers when another server commits events."""

import asyncio
from contextlib import suppress

from backend.desk import Desk
from backend.registry import service
from backend.transaction import CHANNEL

RECONNECT_SECONDS = 1


@service
async def listen(desk: Desk) -> None:
    if desk.database.is_sqlite:
        return
    import psycopg

    address = desk.database.url.set(drivername="postgresql").render_as_string(hide_password=False)
    while True:
        with suppress(psycopg.OperationalError):
            async with await psycopg.AsyncConnection.connect(
                address, autocommit=True, connect_timeout=5
            ) as connection:
                await connection.execute(f"LISTEN {CHANNEL}")
                # For whatever was committed while nobody listened.
                desk.bell.ring()
                async for _ in connection.notifies():
                    desk.bell.ring()
        await asyncio.sleep(RECONNECT_SECONDS)
