"""Positions, and the reference prices that order limits check against."""

from collections.abc import Sequence
from datetime import timedelta

from api_client.pretrade import PretradeApi
from console.panes.pretrade.view import count_column, text_column
from console.shell.table_view import ListView
from console.wording import badge, duration
from domain.pretrade.order_limits import plain
from domain.pretrade.positions import PositionView
from domain.prices.models import PriceView
from widgets.columns import Column
from widgets.text import Span, Text


class PositionsView(ListView[PositionView]):
    title = "Positions"
    empty = "No position is known. Fills build them up, or press i to import a start-of-day file."
    live = True
    has_details = False
    columns: Sequence[Column[PositionView]] = [
        text_column("Member", "member", 6, "strong"),
        text_column("Product", "product", 8, grow=6),
        text_column("Account", "account", 8, grow=6),
        count_column("Net", "net", 12),
        Column("Side", lambda each: Span("long" if each.net > 0 else "short", "muted"), 6),
    ]

    async def load(self) -> Sequence[PositionView]:
        return await PretradeApi(self.shell.client).positions()

    def key(self, row: PositionView) -> tuple[str, str, str]:
        return row.member, row.product, row.account

    def export_columns(self) -> Sequence[Column[PositionView]]:
        return self.columns[:-1]


def _state(price: PriceView) -> Text:
    if price.deactivated:
        return badge("INACT", "warn")
    return badge("STALE", "bad") if price.stale else Span("fresh", "good")


class PricesView(ListView[PriceView]):
    title = "Prices"
    empty = "No price has come. A feed posts them to /v1/prices."
    live = True
    worst_first = True
    has_details = False
    columns: Sequence[Column[PriceView]] = [
        text_column("Product", "product", 8, "strong"),
        Column("Contract", lambda each: each.contract or Span("all", "muted"), 8, grow=8),
        Column(
            "Price", lambda each: plain(each.price, ","), 11, "right", grow=6, value=lambda each: each.price
        ),
        Column(
            "Age",
            lambda each: duration(timedelta(seconds=each.age_seconds)),
            7,
            "right",
            value=lambda each: each.age_seconds,
        ),
        Column("State", _state, 7),
        text_column("Group", "group", 8, "muted", drop=2),
        text_column("Feed of", "source", 7, "muted", drop=3),
        text_column("Stale after", "stale", 20, "warn", grow=20),
    ]

    async def load(self) -> Sequence[PriceView]:
        return sorted(await PretradeApi(self.shell.client).prices(), key=lambda each: not each.stale)

    def key(self, row: PriceView) -> tuple[str, str | None, str]:
        return row.product, row.contract, row.source
