"""The FX Rolling Spot book and its cases."""

from datetime import date
from typing import Any

from api_client.client import Client
from domain.base import Items, T
from domain.fx.swap import Transfer, TransferSettlement
from domain.fx.views import Cases, ContractView, Draw, Page, PositionView, PriceView, Projection, Termination


class FxApi:
    def __init__(self, client: Client) -> None:
        self.client = client

    async def contracts(self) -> list[ContractView]:
        return (await self.client.get("/v1/fx/contracts", Items[ContractView])).items

    async def prices(self, contract: str) -> list[PriceView]:
        return (await self.client.get("/v1/fx/prices", Items[PriceView], contract=contract)).items

    async def positions(self, contract: str | None = None, day: date | None = None) -> list[PositionView]:
        """Without `day`, those of each contract's latest close."""
        return await self._all("/v1/fx/positions", Page[PositionView], contract=contract, day=day)

    async def transfer(self, transfer: Transfer) -> TransferSettlement:
        return await self.client.get("/v1/fx/transfer", TransferSettlement, **transfer.model_dump())

    async def cases(self) -> Cases:
        return await self.client.get("/v1/fx/cases", Cases)

    async def projections(self, case: str | None = None) -> list[Projection]:
        return await self._all("/v1/fx/projections", Page[Projection], case=case)

    async def terminations(self, case: str | None = None) -> list[Termination]:
        return await self._all("/v1/fx/terminations", Page[Termination], case=case)

    async def draw(self, case: str, contract: str) -> Draw:
        return await self.client.get("/v1/fx/draw", Draw, case=case, contract=contract)

    async def _all(self, path: str, answer: type[Page[T]], **query: Any) -> list[T]:
        items: list[T] = []
        while True:
            page = await self.client.get(path, answer, offset=len(items), **query)
            items += page.items
            if not page.items or len(items) >= page.total:
                return items
