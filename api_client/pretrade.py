"""The gate, and what it has counted. Changes are commands: see `domain.pretrade`."""

from collections.abc import Iterable, Mapping
from typing import Any

from api_client.client import Client, new_key
from domain.base import Items
from domain.pretrade.actions import Action
from domain.pretrade.views import (
    ContractView,
    LimitView,
    OrderView,
    Page,
    RefusalView,
    TraderView,
    Verdict,
    Walk,
)


class PretradeApi:
    """The lists take the fields of a `Listing`: `member`, `text`, `sort`, `offset` and `limit`."""

    def __init__(self, client: Client) -> None:
        self._client = client

    async def post_orders(
        self, items: Iterable[Action | Mapping[str, Any]], *, key: str | None = None
    ) -> list[Verdict]:
        """Needs the Feed role. After `OutcomeUnknown`, send the same items again under its key."""
        body = {"items": list(items)}
        return (await self._client.post("/v1/orders", body, Items[Verdict], key=key or new_key())).items

    async def check(self, action: Mapping[str, Any]) -> Walk:
        """Would this action pass now? Nothing is counted."""
        return await self._client.post("/v1/pretrade/check", action, Walk, writes=False)

    async def limits(self, **listing: Any) -> Page[LimitView]:
        return await self._client.get("/v1/pretrade/limits", Page[LimitView], **listing)

    async def orders(self, **listing: Any) -> Page[OrderView]:
        return await self._client.get("/v1/pretrade/orders", Page[OrderView], **listing)

    async def refusals(self, **listing: Any) -> Page[RefusalView]:
        return await self._client.get("/v1/pretrade/refusals", Page[RefusalView], **listing)

    async def traders(self, **listing: Any) -> Page[TraderView]:
        return await self._client.get("/v1/pretrade/traders", Page[TraderView], **listing)

    async def deactivated_contracts(self) -> list[ContractView]:
        return (await self._client.get("/v1/pretrade/contracts", Items[ContractView])).items
