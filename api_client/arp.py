"""What the client reads of risk limits beyond `Client.members` and `Client.arp_limits`."""

from datetime import datetime
from urllib.parse import quote

from api_client.client import Client
from domain.arp.history import MemberHistory


class ArpApi:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def history(
        self, member: str, *, since: datetime | None = None, until: datetime | None = None
    ) -> MemberHistory:
        path = f"/v1/members/{quote(member, safe='')}/history"
        return await self._client.get(path, MemberHistory, since=since, until=until)
