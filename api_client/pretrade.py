"""The gate, and what it has counted. Changes are commands: see `domain.pretrade`."""

from collections.abc import Iterable, Mapping
from typing import Any

from api_client.client import Client, new_key
from domain.base import Items
from domain.cancels import Deletions
from domain.pretrade.actions import Action
from domain.pretrade.overrides import OverrideView
from domain.pretrade.positions import PositionView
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
from domain.prices.models import PricesTaken, PriceUpdate, PriceView


class PretradeApi:
    """The lists take the fields of a `Listing`: `member`, `text`, `sort`, `offset` and `limit`."""

    def __init__(self, client: Client) -> None:
        self._client = client

    async def post_orders(
        self, items: Iterable[Action | Mapping[str, Any]], *, key: str | None = None
    ) -> list[Verdict]:
        """Needs the role Feed or Gateway. After `OutcomeUnknown`, send the same items again under its key."""
        body = {"items": list(items)}
        return (await self._client.post("/v1/orders", body, Items[Verdict], key=key or new_key())).items

    async def deletions(
        self, gateway: str, after: int = 0, *, wait: float = 0, log_id: str | None = None
    ) -> Deletions:
        """The gateway's deleted orders that it has not confirmed. `wait` holds an empty answer that long."""
        query: dict[str, Any] = {"gateway": gateway, "after": after, "wait": wait, "log_id": log_id}
        return await self._client.get(
            "/v1/orders/deletions", Deletions, timeout=self._client.timeout + wait, **query
        )

    async def post_prices(
        self,
        items: Iterable[PriceUpdate | Mapping[str, Any]],
        *,
        group: str | None = None,
        seq: int | None = None,
        snapshot: bool = False,
    ) -> PricesTaken:
        """Needs the Feed role. A batch with `group` and `seq` is safe to send again."""
        body = {"items": list(items), "group": group, "seq": seq, "snapshot": snapshot}
        return await self._client.post("/v1/prices", body, PricesTaken)

    async def prices(self, product: str | None = None) -> list[PriceView]:
        return (await self._client.get("/v1/prices", Items[PriceView], product=product)).items

    async def positions(self, member: str | None = None) -> list[PositionView]:
        return (await self._client.get("/v1/positions", Items[PositionView], member=member)).items

    async def overrides(self) -> list[OverrideView]:
        return (await self._client.get("/v1/pretrade/overrides", Items[OverrideView])).items

    async def check(self, action: Mapping[str, Any]) -> Walk:
        """Would this action pass now? Nothing is counted."""
        return await self._client.post("/v1/pretrade/check", action, Walk, writes=False)

    async def limits(self, **listing: Any) -> Page[LimitView]:
        """Interval and book limits, and with `order_limits=True` order limits too."""
        return await self._client.get("/v1/pretrade/limits", Page[LimitView], **listing)

    async def orders(self, **listing: Any) -> Page[OrderView]:
        return await self._client.get("/v1/pretrade/orders", Page[OrderView], **listing)

    async def refusals(self, **listing: Any) -> Page[RefusalView]:
        return await self._client.get("/v1/pretrade/refusals", Page[RefusalView], **listing)

    async def traders(self, **listing: Any) -> Page[TraderView]:
        return await self._client.get("/v1/pretrade/traders", Page[TraderView], **listing)

    async def deactivated_contracts(self) -> list[ContractView]:
        return (await self._client.get("/v1/pretrade/contracts", Items[ContractView])).items
