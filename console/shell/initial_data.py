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
    try:
        caller = await client.me()
        if caller.must_change_password or caller.must_enrol:
            return InitialData(caller)
        latest, board = await asyncio.gather(client.events(latest=True, limit=LATEST_EVENTS), client.board())
    except LoggedOut:
        return InitialData()
    return InitialData(caller, latest, board)
