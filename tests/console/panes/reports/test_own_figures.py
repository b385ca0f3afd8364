from contextlib import asynccontextmanager

from api_client import Client
from backend.demo import own_files
from backend.offline import offline_backend
from formats.folder.reader import folder_of_figures
from formats.member_figures import Options
from tests.support.console import Console
from tests.support.reports import EXAMPLES
from tests.support.world import FixedClock

USER = "ops1"


def scenario_from(path):
    return own_files.scenario_from(folder_of_figures(path, Options()), None)


@asynccontextmanager
async def demo(path):
    async with offline_backend(scenario_from(path), clock=FixedClock(), live=False) as backend:
        client = Client(transport=backend.transport)
        await client.login(USER, "demo")
        async with Console({USER: client}, USER, transport=backend.transport) as console:
            yield console


async def test_the_demo_opens_on_the_files_members_figures_and_limits(snapshot_screen):
    async with demo(EXAMPLES / "figures/prisma") as console:
        novlo = console.shell.state.members["NOVLO"]
        assert (novlo.values["TMR"], novlo.condition) == (32_600_000, "BREACH")
        await snapshot_screen(console, "reports/own-figures")


async def test_figures_from_files_are_no_silent_feed():
    clock = FixedClock()
    async with offline_backend(
        scenario_from(EXAMPLES / "figures/prisma"), clock=clock, live=False
    ) as backend:
        client = Client(transport=backend.transport)
        await client.login(USER, "demo")
        clock.advance(minutes=5)
        board = await client.board()
    assert (board.feed_silent, [notice.text for notice in board.notices]) == (False, ["figures from files"])


async def test_it_shows_the_95_members_of_eurexs_files_and_what_it_could_not_use(shared_data):
    async with demo(shared_data / "prisma") as console:
        members = console.shell.state.members.values()
        assert sum(member.clearer is not None for member in members) == 95
        assert all(member.values for member in members)
        assert "155" in console.text
        warnings = " ".join(event.text for event in console.shell.state.recent_events)
        assert "no exchange rate from GBP to CHF" in warnings
        assert "row 1 is left out: maintainer must be ORDDJ or SCHDW" in warnings
