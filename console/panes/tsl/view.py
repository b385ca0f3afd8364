"""What the TSL views share: a source, paging, and the quota in the border."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from typing import TYPE_CHECKING, Any

from api_client.tsl import TslApi, pages
from console.panes.tsl.sources import LocalSource, Source
from console.panes.tsl.wording import quota_text
from console.shell.shell import Shell
from console.shell.table_view import WindowView
from domain.base import MAX_BATCH
from domain.events import Event
from domain.tsl.queries import ListQuery
from domain.tsl.views import Page, Quota
from widgets.columns import Row
from widgets.table import Query, Window
from widgets.text import Text

if TYPE_CHECKING:
    from domain.tsl.lookup import Lookup

_EVENTS = {
    "tsl_changed",
    "trader_changed",
    "product_changed",
    "capacity_changed",
    "clearer_left",
    "clearer_joined",
}


class TslView(WindowView[Row]):
    knows_past = True
    window_size = 200
    filter_hint = "words that a row must hold"

    def __init__(self, shell: Shell, lookup: "Lookup | None" = None) -> None:
        super().__init__(shell)
        self.source: Source = LocalSource(lookup) if lookup else TslApi(shell.client)
        # The version of the rows on screen. A command carries it, and is refused if its target has changed.
        self.version = 0
        self.quotas: dict[str, Quota] = {}
        self._quotas_of: int | None = None

    def request(self, query: Query) -> Any:
        """The source's query for what the user has asked."""
        sort = f"{'-' * query.descending}{query.sort}" if query.sort else ""
        return ListQuery(text=query.filter, sort=sort, as_of=self.shell.state.as_of)

    async def page(self, request: Any) -> Page[Row]:
        raise NotImplementedError

    async def window(self, query: Query, offset: int, limit: int) -> Window[Row]:
        page = await self.page(self.request(query).model_copy(update={"offset": offset, "limit": limit}))
        if page.version != self._quotas_of:
            quotas = await self.source.quotas(ListQuery(limit=MAX_BATCH, as_of=self.shell.state.as_of))
            self.quotas, self._quotas_of = {each.participant: each for each in quotas.items}, page.version
        self.version = page.version
        return Window(page.items, page.total)

    async def all_rows(self) -> AsyncIterator[Sequence[Row]]:
        async for page in pages(self.page, self.request(self.table.query), self.export_batch):
            yield page.items
            await asyncio.sleep(0)  # Files answer without waiting, and the screen must get its turn.

    def affected_by(self, event: Event) -> bool:
        return event.type in _EVENTS

    @property
    def quota(self) -> Quota | None:
        """The quota of the participant under the cursor."""
        return self.quotas.get(self.member(self.row) or "")

    def status(self) -> Text:
        return super().status() or (quota_text(self.quota) if self.quota else "")
