"""A gateway between connections in memory and the real backend, on a clock that the test moves."""

import asyncio
import json

import httpx

from api_client.lean_client import LeanClient
from gateway.fix.store import Store, StoreError
from gateway.loading import load
from gateway.service import Gateway
from tests.gateway.support.wire import ManualClock, Peer, join, settle, stamp
from tests.support.orders import working

CONFIG = """
store = "gateway.db"
{top}
[listen]
port = 0
comp_id = "RISKDESK"

[venue]
port = 9
comp_id = "ALPFR"
target_comp_id = "VENUE"
heartbeat_seconds = 3600
"""
CLIENTS = """
[[clients]]
comp_id = "NOVLO1"
member = "NOVLO"
trader = "TRD001"
{client}
[[clients]]
comp_id = "ORBAM1"
member = "ORBAM"
trader = "TRD001"
"""


class Network(httpx.AsyncBaseTransport):
    """The way to the server. A long poll waits for `poke`, so that no test depends on real time."""

    def __init__(self, world):
        self.world, self.busy = world, 0
        self.down = False
        self.lose_answers = False
        """Batches are decided, and the answer never arrives."""
        self.hears_deletions = True
        self._poked = asyncio.Event()

    def poke(self):
        self._poked.set()
        self._poked = asyncio.Event()

    async def handle_async_request(self, request):
        if request.url.path == "/v1/orders":
            self.last_batch = json.loads(request.content)["items"]
        waits = float(request.url.params.get("wait", 0))
        request.url = request.url.copy_remove_param("wait")
        while True:
            poked = self._poked
            if self.down:
                raise httpx.ConnectError("refused")
            if not waits or self.hears_deletions:
                response = await asyncio.shield(self._ask(request))
                if self.lose_answers and request.method == "POST":
                    raise httpx.ReadError("lost")
                if not waits or response.json().get("items") != [] or response.json()["working"] is not None:
                    return response
            await poked.wait()

    async def _ask(self, request):
        self.busy += 1
        try:
            response = await self.world.transport.handle_async_request(request)
            await response.aread()
            return response
        finally:
            self.busy -= 1


class Rig:
    def __init__(self, world, folder, top="", client="", parties=CLIENTS):
        self.world, self.clock, self.network = world, ManualClock(), Network(world)
        self.file = folder / "gateway.toml"
        self.file.write_text(CONFIG.format(top=top) + parties.format(client=client))
        self.venue = Peer(self.clock, "VENUE", "ALPFR")
        self.client, self.other = (Peer(self.clock, name, "RISKDESK") for name in ("NOVLO1", "ORBAM1"))
        self.venue_reachable = True
        self.gateway = None
        self._server = LeanClient(transport=self.network, token=world["gateway"].token)
        self._notified = self._reports = 0

    def launch(self, dial=None):
        setup = load(self.file)
        store = Store(setup.store)
        store.read("PRAGMA synchronous = OFF")
        self.gateway = Gateway(setup, self._server, store, self.clock)
        self._task = asyncio.create_task(self.gateway.run(dial=dial or self._dial))

    async def start(self):
        """Start the gateway and log everybody on. What else has come stays in the inboxes."""
        self.launch()
        await self.settle()
        await self.log_on_venue()
        for peer in (self.client, self.other) if self.gateway.clients else ():
            await self.log_on(peer)

    async def kill(self):
        if self.gateway:
            gateway, self.gateway = self.gateway, None
            gateway.close()
            self._task.cancel()
            try:
                await self._task
            except* (asyncio.CancelledError, StoreError):
                pass  # A task may still find the store closed before it learns that it is cancelled.
            await self.settle()

    async def _dial(self, connection):
        if not self.venue_reachable:
            raise ConnectionRefusedError(111, "")
        join(self.venue, connection)

    async def log_on_venue(self, more=""):
        await self._log_on(self.venue, more)

    async def log_on(self, peer, more=""):
        join(peer, self.gateway.acceptor.admit("127.0.0.1").connection)
        await self._log_on(peer, more)

    async def _log_on(self, peer, more):
        await self.say(peer, f"35=A|98=0|108=3600{more}")
        assert any(each[35] == "A" for each in peer.inbox)
        peer.inbox = [each for each in peer.inbox if each[35] != "A"]

    async def settle(self):
        """Until neither the gateway nor the server has anything left to do."""
        while True:
            await settle()
            if self.network.busy:
                await asyncio.sleep(0.0005)
            elif self._notified != (notified := self.network.world.backend.notifier.notifications):
                self._notified = notified
                self.network.poke()
            else:
                return

    async def wait(self, seconds):
        await self.clock.advance(seconds, self.settle)

    async def set_network(self, **state):
        vars(self.network).update(state)
        self.network.poke()
        await self.settle()

    async def say(self, peer, *messages):
        for fields in messages:
            peer.send(fields)
        await self.settle()

    def order(self, name, quantity=10, more="", kind="D"):
        terms = f"1=A1|55=FESX|54=1|38={quantity}|40=2|44=5000|60={stamp(self.clock.now())}"
        return f"35={kind}|11={name}|{terms}{'|' if more else ''}{more}"

    def replace(self, name, original, quantity):
        return self.order(name, quantity, f"41={original}", "G")

    def cancel(self, name, original):
        return f"35=F|11={name}|41={original}|55=FESX|54=1|60={stamp(self.clock.now())}"

    async def report(self, request, fields, leaves=0, filled=0):
        """The venue's execution report in answer to a request that it got."""
        self._reports += 1
        ids = f"37={self.order_id(request)}|11={request[11]}" + (
            f"|41={request[41]}" if 41 in request else ""
        )
        exec_id = "" if "|17=" in fields else f"|17=E{self._reports}"
        await self.say(self.venue, f"35=8|{ids}{exec_id}|{fields}|55=FESX|54=1|151={leaves}|14={filled}|6=0")

    async def refuse(self, request, fields):
        """The venue's OrderCancelReject."""
        to = 1 if request[35] == "F" else 2
        await self.say(self.venue, f"35=9|37=NONE|11={request[11]}|41={request[41]}|434={to}|{fields}")

    def order_id(self, request):
        return f"V{request[11].split('-')[1]}"

    async def sent(self, name="A", quantity=10, client=None):
        """An order that has reached the venue, as the venue got it."""
        await self.say(client or self.client, self.order(name, quantity))
        return self.venue.expect("35=D")

    async def resting(self, name="A", quantity=10, client=None):
        order = await self.sent(name, quantity, client)
        await self.report(order, "150=0|39=0", leaves=quantity)
        (client or self.client).expect(f"35=8|11={name}|39=0")
        return order

    async def stop(self, member="NOVLO"):
        await self.world.with_four_eyes("alp1", "stop_member", member=member, reason="Test")
        await self.settle()

    async def working(self):
        """The quantities in Riskdesk's book."""
        return sorted((await working(self.world)).values())

    async def position(self):
        rows = (await self.world["alp1"].raw("GET", "/v1/positions?member=NOVLO")).json()["items"]
        return sum(row["net"] for row in rows)

    async def outstanding(self):
        return (await self.world["alp1"].member("NOVLO")).cancels_outstanding
