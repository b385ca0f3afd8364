"""What the console needs for its first screen. It is light to import, so that it can be asked for early."""

import asyncio
from typing import NamedTuple

from api_client import Client, LoggedOut
from domain.board import Board
from domain.events import EventPage
from domain.identity import Caller

LATEST_EVENTS = 50


class InitialData(NamedTuple):
    """Without a login there is no caller, and one who must change a password or enrol gets no more."""

    caller: Caller | None = None
    latest: EventPage | None = None
    board: Board | None = None


async def read_initial_data(client: Client) -> InitialData:
    """All is asked for at once, and what a caller may not read is ignored."""
    board = asyncio.create_task(client.board())
    me = asyncio.create_task(client.me())
    latest = asyncio.create_task(client.events(latest=True, limit=LATEST_EVENTS))
    await asyncio.gather(board, me, latest, return_exceptions=True)
    try:
        caller = me.result()
        if caller.must_change_password or caller.must_enrol:
            return InitialData(caller)
        return InitialData(caller, latest.result(), board.result())
    except LoggedOut:
        return InitialData()
