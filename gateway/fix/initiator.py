"""Connects to a peer and logs on, again and again."""

import asyncio
import os
import ssl
from collections.abc import Awaitable, Callable

from gateway.fix.connection import Connection
from gateway.fix.conversation import Conversation
from gateway.fix.session import Session

Dial = Callable[[Connection], Awaitable[object]]
"""Gives a connection its socket, or raises `OSError`."""


def dial_tcp(host: str, port: int, tls: ssl.SSLContext | None = None, server_name: str | None = None) -> Dial:
    name = (server_name or host) if tls else None
    return lambda connection: asyncio.get_running_loop().create_connection(
        lambda: connection, host, port, ssl=tls, server_hostname=name
    )


async def keep_connected(session: Session, dial: Dial, retry_seconds: float) -> None:
    engine = session.engine
    while True:
        connection = Connection(engine, session.settings.data_after)
        conversation = Conversation(session, connection)
        try:
            async with asyncio.timeout(engine.limits.logon_seconds):
                await dial(connection)
        except OSError as error:
            connection.close(f"it cannot be reached: {_in_words(error)}")
        if not connection.closed.is_set():
            conversation.log_on()
            await connection.closed.wait()
        await engine.clock.sleep(retry_seconds)


def _in_words(error: OSError) -> str:
    if isinstance(error, ConnectionError) and error.errno:
        return os.strerror(error.errno)
    return str(error) or "no answer came in time"
