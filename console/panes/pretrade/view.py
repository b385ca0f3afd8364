"""What the pane's tables share: they are live, and the server filters, sorts and pages them."""

from typing import Any

from api_client.pretrade import PretradeApi
from console.shell.table_view import WindowView
from domain.pretrade.views import Page
from widgets.columns import Row
from widgets.table import Query, Window
from widgets.text import Span, Text


def number(value: int | None, tone: str = "") -> Text:
    return Span("–", "faint") if value is None else Span(f"{value:,}", tone if value else "faint")


def reason_words(reason: str | None) -> str:
    return "size limit (TSL)" if reason == "tsl" else (reason or "").replace("_", " ")


class GateView(WindowView[Row]):
    live = True
    with_events = True
    window_size = 120
    filter_hint = "words that a row must hold"

    async def page(self, api: PretradeApi, **listing: Any) -> Page[Row]:
        raise NotImplementedError

    async def window(self, query: Query, offset: int, limit: int) -> Window[Row]:
        sort = f"{'-' * query.descending}{query.sort}" if query.sort else None
        api = PretradeApi(self.shell.client)
        page = await self.page(api, text=query.filter[:200] or None, sort=sort, offset=offset, limit=limit)
        return Window(page.items, page.total)
