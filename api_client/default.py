"""The default fund, its waterfall, and the cases of members in default."""

from api_client.client import Client
from domain.base import Items
from domain.closeout.claim import ClaimNotice
from domain.default.case import CaseView
from domain.default.views import FundView
from domain.default.whatif import Analysis, WhatIf


class DefaultApi:
    def __init__(self, client: Client) -> None:
        self.client = client

    async def fund(self) -> FundView:
        return await self.client.get("/v1/default/fund", FundView)

    async def waterfall(self, what_if: WhatIf | None = None) -> Analysis:
        """The declared default, or what `what_if` makes of it. Nothing is stored."""
        return await self.client.post("/v1/default/waterfall", what_if or {}, Analysis, writes=False)

    async def cases(self) -> list[CaseView]:
        """Defaults and technical defaults of members in your view, the newest first."""
        return (await self.client.get("/v1/default/cases", Items[CaseView])).items

    async def notice(self, member: str) -> ClaimNotice:
        """A member's latest difference claim, with its workings."""
        return await self.client.get("/v1/default/notice", ClaimNotice, member=member)
