"""Tells the server how the gateway and its sessions are. Its silence is what raises the alert."""

import logging

from api_client import Refused, RiskdeskError
from api_client.gateways import GatewaysApi
from domain.gateways import REPORT_SECONDS, GatewayStatus, SessionStatus
from domain.version import VERSION
from gateway.fix.message import printable
from gateway.fix.session import Session
from gateway.service import Gateway

log = logging.getLogger("riskdesk.gateway")

LOOK_SECONDS = 0.25


class Reporter:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway, self._clock, self._api = gateway, gateway.engine.clock, GatewaysApi(gateway.server)
        self._counted: dict[Session, int] = {}
        self._reported_at = self._clock.monotonic()
        self._refusal: str | None = None
        self.problem: str | None = None

    async def run(self) -> None:
        """The first report waits a moment for the venue's Logon, so that a start raises no alert."""
        gateway, reported = self._gateway, False
        while not gateway.stopping:
            due = self._clock.monotonic() - self._reported_at >= REPORT_SECONDS
            if due or (gateway.venue.logged_on and not reported):
                reported = gateway.venue.logged_on
                await self.report()
            await self._clock.sleep(LOOK_SECONDS)

    async def report(self) -> None:
        try:
            await self._api.report(self._status())
        except RiskdeskError as error:
            if isinstance(error, Refused) and error.code != self._refusal:
                self._refusal = error.code
                log.warning("The server refuses the gateway's status: %s", error)
            self.problem = str(error)
        else:
            self.problem = self._refusal = None

    def _status(self) -> GatewayStatus:
        gateway, config, relay = self._gateway, self._gateway.setup.config, self._gateway.relay
        now = self._clock.monotonic()
        seconds, self._reported_at = max(now - self._reported_at, LOOK_SECONDS), now
        return GatewayStatus(
            name=gateway.setup.name,
            mode=config.mode,
            version=VERSION,
            members=sorted({each.member for each in (*config.clients, *config.accounts)}),
            venue=self._session(gateway.venue, None, seconds),
            clients=[
                self._session(session, client.member, seconds)
                for session, client in zip(gateway.clients, config.clients, strict=True)
            ],
            open_orders=len(relay.orders.open) if relay else 0,
            cancels_unconfirmed=len(relay.cancels.unconfirmed) if relay else 0,
            unbooked=gateway.link.unbooked,
            last_unbooked=_line(gateway.link.last_unbooked),
            stopping=gateway.stopping,
        )

    def _session(self, session: Session, member: str | None, seconds: float) -> SessionStatus:
        count, last = session.messages_in + session.messages_out, session.last_message_at
        new, self._counted[session] = count - self._counted.get(session, 0), count
        return SessionStatus(
            comp_id=session.peer,
            member=member,
            state=session.state,
            messages_per_second=round(new / seconds, 1),
            quiet_seconds=None if last is None else max(self._clock.now() - last, 0),
            problem=_line(session.problem),
        )


def _line(text: str | None) -> str | None:
    return text and printable(text)[:200]
