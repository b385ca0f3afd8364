"""Flexible contracts. Changes are commands: see `domain.flex.commands`."""

from api_client.client import Client
from domain.base import Items
from domain.flex.views import HeldPart, ListedProduct, PartPage


class FlexApi:
    def __init__(self, client: Client) -> None:
        self.client = client

    async def products(self) -> list[ListedProduct]:
        return (await self.client.get("/v1/flex/products", Items[ListedProduct])).items

    async def parts(self, member: str | None = None, *, all: bool = False) -> list[HeldPart]:
        """Oldest first. Without `all`, only the parts that are open or have changed today."""
        found: list[HeldPart] = []
        while True:
            page = await self.client.get(
                "/v1/flex/parts", PartPage, member=member, all=all, offset=len(found)
            )
            found += page.items
            if len(found) >= page.total or not page.items:
                return found
