"""What the pane's tables share: they are live, and the server filters, sorts and pages them."""

from typing import Any

from api_client.pretrade import PretradeApi
from console.shell.table_view import WindowView
from console.wording import NOTHING
from domain.pretrade.views import Page
from widgets.columns import Column, Row
from widgets.table import Query, Window
from widgets.text import Span, Text


def number(value: int | None, tone: str = "") -> Text:
    return Span("–", "faint") if value is None else Span(f"{value:,}", tone if value else "faint")


def text_column(title: str, name: str, width: int, tone: str = "", **options: Any) -> Column[Any]:
    def cell(row: Any) -> Text:
        return Span(getattr(row, name), tone) if getattr(row, name) else NOTHING

    return Column(title, cell, width, name=name, value=lambda row: getattr(row, name), **options)


def count_column(title: str, name: str, width: int, tone: str = "", **options: Any) -> Column[Any]:
    def value(row: Any) -> Any:
        return getattr(row, name)

    return Column(
        title, lambda row: number(value(row), tone), width, "right", name=name, value=value, **options
    )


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
