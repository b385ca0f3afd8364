"""Approving several requests at once."""

from collections.abc import Iterable

from api_client.client import Client, new_key
from domain.commands import Outcome


class ApprovalsApi:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def approve_all(self, request_ids: Iterable[str], *, key: str | None = None) -> Outcome:
        """As the approver. They take effect in this order, together or not at all."""
        body = {"ids": list(request_ids)}
        return await self._client.post("/v1/requests/approve", body, Outcome, key=key or new_key())
