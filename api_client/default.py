"""The default fund and its waterfall."""

from api_client.client import Client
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
