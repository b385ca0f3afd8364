"""Puts the relay together, and takes up after a restart."""

from api_client.pretrade import PretradeApi
from domain.errors import Invalid
from gateway.fix.clock import Repeating
from gateway.fix.connection import Engine
from gateway.fix.session import Session
from gateway.loading import Setup
from gateway.relay.cancels import Cancels
from gateway.relay.client_side import ClientSide
from gateway.relay.context import Context
from gateway.relay.deletions import DeletionFollower
from gateway.relay.messages import Writer
from gateway.relay.orders import Orders
from gateway.relay.outcomes import Outcomes
from gateway.relay.requests import Requests
from gateway.relay.venue_side import VenueSide
from gateway.risk.items import ItemReader
from gateway.risk.link import RiskLink

TICK_SECONDS = 0.1


class Relay:
    def __init__(
        self,
        setup: Setup,
        engine: Engine,
        api: PretradeApi,
        link: RiskLink,
        venue: Session,
        clients: list[Session],
    ) -> None:
        reader = ItemReader(setup.config.tags)
        self.orders = Orders(engine.store, engine.clock.now)
        self.context = context = Context(
            setup.name,
            engine,
            link,
            self.orders,
            reader,
            Writer(reader, engine.clock),
            venue,
            {each.peer: each for each in clients},
            {each.comp_id: each for each in setup.config.clients},
        )
        self._check_store(setup)
        self.requests = Requests(context)
        self.cancels = Cancels(context, self.requests)
        outcomes = Outcomes(context, self.requests, self.cancels)
        self.deletions = DeletionFollower(context, api, self.requests, self.cancels, outcomes)
        self._client_side = ClientSide(context, self.requests, self.cancels)
        venue.application = VenueSide(context, outcomes, self.cancels)
        for client in clients:
            client.application = self._client_side
        self._take_up()
        self._timer = Repeating(engine.clock, TICK_SECONDS, self._tick)

    def prune(self, before: float) -> None:
        self.orders.prune(before, min(each.day for each in self.context.clients.values()))

    def close(self) -> None:
        self._timer.cancel()
        self.requests.slowdown.close()

    def _check_store(self, setup: Setup) -> None:
        """Open orders must keep their gateway's name and their clients, or a stop would miss them."""
        store = self.context.engine.store
        if self.orders.open and (name := store.value("name")) != setup.name:
            raise Invalid(
                "gateway_config", f'{setup.store} has open orders of the gateway {name}: set name = "{name}".'
            )
        if gone := {order.client for order in self.orders.open.values()} - self.context.clients.keys():
            message = f"{setup.store} has open orders of the client {min(gone)}: keep it until they are done."
            raise Invalid("gateway_config", message)
        store.set_value("name", setup.name)

    def _take_up(self) -> None:
        """A request that had not gone to the venue is refused, since the market has moved on."""
        for order in list(self.orders.open.values()):
            if order.waiting:
                self.requests.withdraw(order, "risk_unavailable: the gateway was restarted")
        self.cancels.send_all()
        for client in self.context.clients.values():
            self._client_side.on_logout(client)

    def _tick(self) -> None:
        self.requests.refuse_lapsed()
        self.cancels.repeat_overdue()
        self._client_side.resume_reading()
