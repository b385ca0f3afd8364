"""Daily settlement prices."""

from datetime import date

from api_client.client import Client
from domain.base import Items
from domain.settlement.prices import SettlementPrice


class SettlementApi:
    def __init__(self, client: Client) -> None:
        self.client = client

    async def prices(self, day: date | None = None) -> list[SettlementPrice]:
        """Without `day`, those of the present business day."""
        return (await self.client.get("/v1/settlement-prices", Items[SettlementPrice], day=day)).items
