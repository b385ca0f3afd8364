"""FIX gateways and their sessions."""

from api_client.client import Client
from domain.base import Items
from domain.commands import Outcome
from domain.gateways import GatewayStatus, GatewayView


class GatewaysApi:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def gateways(self) -> list[GatewayView]:
        return (await self._client.get("/v1/gateways", Items[GatewayView])).items

    async def report(self, status: GatewayStatus) -> None:
        """Needs the Gateway role."""
        await self._client.post("/v1/gateways/status", status, Outcome)
