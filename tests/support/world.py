"""The real backend on a fixed clock, and users to call it as."""

import shutil
from datetime import UTC, datetime, timedelta

from api_client import Client, Refused
from backend.core.jobs import run_periodic_jobs
from backend.core.tokens import issue_token
from backend.db.database import Database
from backend.demo.scenarios import find_scenario, install_scenario
from backend.offline import Offline
from backend.wiring import create_backend

# A Monday, 14:00 in Frankfurt.
START = datetime(2026, 12, 21, 13, 0, tzinfo=UTC)
SEED = 1


class FixedClock:
    def __init__(self, now=START):
        self.now = now

    def __call__(self):
        return self.now

    def advance(self, **span):
        self.now += timedelta(**span)


class User(Client):
    """A client with short ways to say what tests say often."""

    async def do(self, type, **fields):
        return await self.submit({"type": type, **fields})

    async def refused(self, type, **fields):
        try:
            outcome = await self.do(type, **fields)
        except Refused as refusal:
            return refusal
        raise AssertionError(f"{type} was not refused: {outcome}")

    async def all_events(self, *types, after=0):
        found = []
        while (page := await self.events(after, type=list(types))).items:
            found, after = found + page.items, page.next
        return found

    async def raw(self, method, path, headers=(), **arguments):
        """The httpx response, whatever its status."""
        login = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        arguments.setdefault("timeout", self.timeout)
        return await self._http.request(method, path, headers=login | dict(headers), **arguments)


class World(Offline):
    """`world["alp1"]` is a logged-in client. The market and the periodic jobs run only when told to."""

    def __init__(self, url, scenario="blank", clock=None, settings=None):
        self.url, self.clock, self._users = url, clock or FixedClock(), {}
        super().__init__(
            create_backend(Database(url, durable=False), settings, self.clock), find_scenario(scenario), SEED
        )

    def __getitem__(self, user):
        if user not in self._users:
            with self.backend.writing() as tx:
                token, _ = issue_token(tx, user, timedelta(days=3650))
            self._users[user] = User(transport=self.transport, token=token)
        return self._users[user]

    def anonymous(self):
        return User(transport=self.transport)

    async def with_four_eyes(self, user, type, /, **fields):
        """Ask as `alp1` and, if it waits, approve as `alp2`; likewise for the other pairs."""
        outcome = await self[user].do(type, **fields)
        if outcome.status == "pending":
            return await self[user[:-1] + ("2" if user.endswith("1") else "1")].approve(outcome.request_id)
        return outcome

    async def post_figures(self, member, **figures):
        return await self["feed"].post_figures([{"member": member, **figures}])

    async def run_market(self, seconds):
        for _ in range(seconds):
            self.clock.advance(seconds=1)
            await self.market.step()

    def run_periodic_jobs(self):
        run_periodic_jobs(self.backend)

    def second_server(self):
        """Another backend on the same database, with memory of its own: a peer, or a restart."""
        return World(self.url, self.scenario.name, self.clock, self.backend.settings)

    def close(self):
        self.backend.database.close()


def install(url, scenario):
    database = Database(url, durable=False)
    install_scenario(create_backend(database, clock=FixedClock()), find_scenario(scenario), SEED)
    database.close()


class SqliteFiles:
    """Hands out fresh databases. Each scenario is seeded once and then copied."""

    def __init__(self, folder):
        self.folder, self.count = folder, 0

    def empty(self):
        self.count += 1
        return f"sqlite:///{self.folder / f'{self.count}.db'}"

    def fresh(self, scenario="blank"):
        template = self.folder / f"{scenario}.template"
        if not template.exists():
            install(f"sqlite:///{template}", scenario)
        url = self.empty()
        shutil.copy(template, url.removeprefix("sqlite:///"))
        return url

    def drop(self, url):
        for file in self.folder.glob(f"{url.rpartition('/')[2]}*"):
            file.unlink()
