"""Effective limits, by trader or by product, with the three types side by side."""

from collections.abc import Sequence
from typing import Any

from console.panes.tsl import filters
from console.panes.tsl.view import TslView
from console.panes.tsl.wording import (
    TYPE_TITLES,
    decided_text,
    field_column,
    layers_grid,
    place_title,
    reasons,
    trader_text,
)
from console.shell.shell import Shell
from domain.base import Model
from domain.tsl.edits import TSL_TYPES, TslType
from domain.tsl.queries import LineQuery
from domain.tsl.views import Line, LinePage
from widgets.columns import Column
from widgets.details import Block, Pair
from widgets.table import Query
from widgets.text import Span, Text


def _limit_column(tsl_type: TslType) -> Column[Line]:
    return Column(
        f"{TYPE_TITLES[tsl_type]}      ",
        lambda line: decided_text(line.limits[tsl_type].limit, line.limits[tsl_type].decided_by),
        15,
        "right",
        value=lambda line: line.limits[tsl_type].limit,
        name=tsl_type,
    )


def _layer_column(tsl_type: TslType) -> Column[Line]:
    return Column(f"{tsl_type}_decided_by", lambda line: line.limits[tsl_type].decided_by)


_TRADER = [
    field_column("Member", "participant", 6, sortable=False),
    field_column(
        "Trader", "user", 6, lambda line: trader_text(line.user, line.enabled), grow=6, sortable=False
    ),
    field_column("User group", "user_group", 10, grow=4, drop=1, sortable=False),
]
_PRODUCT = [
    field_column("Prod.", "product", 5, grow=5, sortable=False),
    field_column("Product group", "product_group", 14, grow=8, drop=2, sortable=False),
]
_LIMITS = [_limit_column(tsl_type) for tsl_type in TSL_TYPES]


class ExplorerView(TslView[Line]):
    by: str
    empty = "There are no traders or no products yet. Add them in their tabs, or press i to import files."
    filter_hint = filters.HINT

    def key(self, row: Line) -> tuple[str, str, str]:
        return row.participant, row.user or "", row.product

    def request(self, query: Query) -> LineQuery:
        order = (
            {"sort": "-limit" if query.descending else "limit", "sort_type": query.sort} if query.sort else {}
        )
        return LineQuery.model_validate(
            filters.parse_filter(query.filter) | order | {"by": self.by, "as_of": self.shell.state.as_of}
        )

    async def page(self, request: LineQuery) -> LinePage:
        return await self.source.lines(request)

    async def locate(self, query: Query, row: Line) -> int | None:
        return (
            await self.page(self.request(query).model_copy(update={"find": list(self.key(row)), "limit": 0}))
        ).found

    def export_columns(self) -> Sequence[Column[Any]]:
        return [*_TRADER, *_PRODUCT, *_LIMITS, *map(_layer_column, TSL_TYPES)]

    def details_title(self, row: Line) -> Text:
        return place_title(row.participant, row.user, row.product)

    def details(self, row: Line) -> Sequence[Block]:
        blocks: list[Block] = [layers_grid(row), ""]
        if not row.enabled:
            blocks.append(Span(f"{row.user} is not enabled for trading.", "warn"))
        blocks += [*reasons(row), "", Pair("Product group", row.product_group)]
        if row.user is None:
            hidden = f"{row.participant}'s own limits are hidden from you. A trader's limit may be lower."
            return [*blocks, "", Span(hidden, "muted")]
        blocks.append(Pair("User group", row.user_group or "none"))
        if quota := self.quotas.get(row.participant):
            blocks.append(Pair("Exceptions", str(quota)))
        return blocks


class ByTraderView(ExplorerView):
    title = "By trader"
    by = "trader"
    columns = [*_TRADER, *_PRODUCT, *_LIMITS]


class ByProductView(ExplorerView):
    title = "By product"
    by = "product"
    columns = [*_PRODUCT, *_TRADER, *_LIMITS]


def explore(shell: Shell, row: Model, **fields: Any) -> None:
    """Show the effective limits that a row of another list affects."""
    named = vars(row) | {"text": ""} | fields
    for narrow, wide in ("user", "user_group"), ("product", "product_group"):
        if named.get(narrow):
            named[wide] = None
    shell.go_to(ByTraderView).ask(filter=filters.filter_words(named))
