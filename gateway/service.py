"""A whole gateway: its store, its sessions, and its work in the background."""

import asyncio
import socket
from collections.abc import Coroutine
from typing import Any

from api_client.lean_client import LeanClient
from api_client.pretrade import PretradeApi
from gateway.drop_copy import DropCopy
from gateway.fix.acceptor import Acceptor
from gateway.fix.clock import Clock, Repeating
from gateway.fix.connection import Engine
from gateway.fix.initiator import Dial, dial_tcp, keep_connected
from gateway.fix.message_log import MessageLog
from gateway.fix.session import Session
from gateway.fix.store import Store
from gateway.loading import Setup
from gateway.relay.relay import Relay
from gateway.risk.link import RiskLink

PRUNE_SECONDS = 1
FIRST_LOGON_TICKS = 100
DAY_SECONDS = 86_400
_STOPPING = "The gateway is shutting down"


class Gateway:
    def __init__(self, setup: Setup, server: LeanClient, store: Store, clock: Clock) -> None:
        self.setup, self.server, self.stopping = setup, server, False
        self._log = MessageLog(setup.message_log, setup.config.message_log_days, clock)
        self.engine = engine = Engine(store, clock, log=self._log)
        self.venue = Session(engine, setup.venue)
        self.clients = [Session(engine, each) for each in setup.clients]
        self.acceptor = Acceptor(engine, self.clients)
        self.link = RiskLink(engine, server)
        self.relay: Relay | None = None
        self._mode: Relay | DropCopy
        if setup.config.mode == "inline":
            self._mode = self.relay = Relay(
                setup, engine, PretradeApi(server), self.link, self.venue, self.clients
            )
        else:
            self._mode = self.venue.application = DropCopy(setup.config, engine, self.link)
        self._pruning = Repeating(clock, PRUNE_SECONDS, self._prune)
        self._connecting: list[asyncio.Task[None]] = []

    async def run(self, listener: socket.socket | None = None, dial: Dial | None = None) -> None:
        """Until it is cancelled, or a part fails. `dial` stands in for the connection to the venue."""
        venue = self.setup.config.venue
        dial = dial or dial_tcp(venue.host, venue.port, self.setup.venue_tls, venue.tls_server_name)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self.link.run())
            tasks.create_task(self._fail_with_the_store())
            if self.relay:
                tasks.create_task(self.relay.deletions.run())
                # So that the venue is not resent an order that a stop has deleted meanwhile.
                await self.relay.deletions.asked_once.wait()
            connecting: list[Coroutine[Any, Any, None]] = [
                keep_connected(self.venue, dial, venue.reconnect_seconds)
            ]
            if listener:
                connecting.append(self._let_clients_in(listener))
            self._connecting = [tasks.create_task(each) for each in connecting]

    async def log_out(self) -> None:
        """The clients first, so that their cancels on disconnect still reach the venue."""
        self.stopping = True
        for task in self._connecting:
            task.cancel()
        for sessions in (self.clients, [self.venue]):
            links = [each.link for each in sessions if each.link]
            for link in links:
                link.log_out(_STOPPING)
            for link in links:
                await link.connection.closed.wait()

    def close(self) -> None:
        """Nothing more is committed or sent."""
        self.engine.store.close()
        self._pruning.cancel()
        if self.relay:
            self.relay.close()
        for session in (self.venue, *self.clients):
            session.close()
        self._log.close()

    async def _let_clients_in(self, listener: socket.socket) -> None:
        """A client that resends its orders at once would have them all refused while the venue logs on."""
        for _ in range(FIRST_LOGON_TICKS):
            if self.venue.logged_on or self.venue.problem:
                break
            await self.engine.clock.sleep(0.01)
        await self.acceptor.serve(listener, self.setup.listen_tls)

    async def _fail_with_the_store(self) -> None:
        raise await asyncio.shield(self.engine.store.failure)

    def _prune(self) -> None:
        before = self.engine.clock.now() - self.setup.config.keep_days * DAY_SECONDS
        for part in (self._mode, self.link, self.venue.sequence, *(each.sequence for each in self.clients)):
            part.prune(before)
