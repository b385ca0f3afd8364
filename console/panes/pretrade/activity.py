"""Traders, their working orders, refusals, and deactivated contracts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from api_client.pretrade import PretradeApi
from console.panes.pretrade.view import GateView, count_column, reason_words, text_column
from console.shell.table_view import ListView
from console.wording import badge, clock, day_and_clock, duration, when
from domain.money import counted
from domain.pretrade.order_limits import plain
from domain.pretrade.views import ContractView, OrderView, Page, RefusalView, TraderView
from widgets.columns import Column, Row
from widgets.details import Block, Pair
from widgets.text import Span, Text

_BESIDE_STOP_TRADER = {"stop": "stop member"}
_STATUSES = {
    "ACTIVE": Span("ACTIVE", "good"),
    "STOPPED": badge("STOPPED", "bad"),
    "HALT": badge("HALT", "bad"),
    "DISABLED": Span("DISABLED", "muted"),
}


def trader_status(trader: TraderView) -> Span:
    return _STATUSES[trader.status]


class TradingView(GateView[TraderView]):
    title = "Traders"
    labels = _BESIDE_STOP_TRADER
    empty = "There is no trader yet. Add them in the TSL pane."
    worst_first = True
    details_share = 25
    columns: Sequence[Column[TraderView]] = [
        text_column("Member", "member", 6, "strong"),
        text_column("Trader", "trader", 6, grow=8),
        text_column("Subgroup", "subgroup", 8, "muted", drop=1),
        Column("Status", trader_status, 9),
        count_column("Orders", "orders", 8),
        count_column("Lots", "lots", 11),
        count_column("Refusals", "refusals", 8, "warn"),
    ]

    async def page(self, api: PretradeApi, **listing: Any) -> Page[TraderView]:
        return await api.traders(**listing)

    def key(self, row: TraderView) -> tuple[str, str]:
        return row.member, row.trader

    def details_title(self, row: TraderView) -> Text:
        return f"{row.member} · trader {row.trader}"

    def details(self, row: TraderView) -> Sequence[Block]:
        now = self.shell.state.now
        blocks: list[Block] = [
            Pair("Stopped", f"by {stop.by} ({stop.user}) {duration(now - stop.at)} ago: {stop.reason}")
            for stop in row.stops
        ]
        if row.status == "HALT":
            blocks.append(Pair("Halted", f"with {row.member}; the Overview says why"))
        blocks.append(Pair("Working", f"{counted(row.orders, 'order')} with {counted(row.lots, 'lot')}"))
        if row.refusals:
            blocks.append(Pair("Refused", f"at least {counted(row.refusals, 'action')} in the last minute"))
        return blocks


class _NewestFirst(GateView[Row]):
    """Like the event log, it follows the newest row until the cursor is moved."""

    _picked = False

    @property
    def following(self) -> bool:
        return not self._picked and self.table.query.sort is None

    def moved(self) -> None:
        self._picked = True
        super().moved()

    def go_to_end(self, last: bool) -> None:
        super().go_to_end(last)
        self._picked = last

    def show(self, rows: Sequence[Row], offset: int = 0, total: int | None = None) -> None:
        super().show(rows, offset, total)
        if self.following:
            self.table.move_to(0)

    def note(self) -> Text:
        if self.table.query.sort:
            return ""
        paused = [Span("paused", "warn"), f" · {self.shell.keys.hint('top')} follows"]
        return Span("following", "good") if self.following else paused


def _lifetime(order: OrderView) -> str:
    if order.kind == "give_up":
        return "until taken up"
    return (
        "until cancelled" if not order.good_for_day else "day" if order.persistent else "day, non-persistent"
    )


class OrdersView(_NewestFirst[OrderView]):
    title = "Orders"
    labels = _BESIDE_STOP_TRADER
    empty = "No order is working. A gateway posts them to /v1/orders."
    has_details = False
    columns: Sequence[Column[OrderView]] = [
        Column(
            "Entered",
            lambda order: Span(clock(order.entered_at), "muted"),
            8,
            drop=2,
            name="entered_at",
            value=lambda order: order.entered_at,
        ),
        text_column("ID", "id", 6, grow=10),
        text_column("Member", "member", 6, "strong"),
        text_column("Trader", "trader", 6, grow=4),
        text_column("Product", "product", 7, grow=2),
        text_column("Contract", "contract", 8, drop=4),
        text_column("Acct", "account", 4, drop=3),
        text_column("Side", "side", 4),
        text_column("Type", "put_call", 4, drop=3),
        count_column("Quantity", "quantity", 8, grow=4),
        text_column("Price", "price", 8, align="right", drop=2, sortable=False),
        count_column("Filled", "filled", 6, drop=4),
        text_column("Kind", "kind", 8, "muted", grow=5, drop=1),
        Column("Valid", lambda order: Span(_lifetime(order), "muted"), 19, drop=5, sortable=False),
        text_column("With", "counterparty", 5, drop=6),
    ]

    async def page(self, api: PretradeApi, **listing: Any) -> Page[OrderView]:
        return await api.orders(**listing)

    def key(self, row: OrderView) -> tuple[str, str]:
        return row.member, row.id

    def details_title(self, row: OrderView) -> Text:
        return f"{row.member} · {row.id}"


def _compared(title: str, name: str, price: Callable[[Mapping[str, str]], str]) -> Column[RefusalView]:
    """A collar compares prices, where the other checks compare whole numbers."""
    whole = count_column(title, name, 8, grow=4)

    def cell(row: RefusalView) -> Text:
        return plain(Decimal(price(row.facts)), ",") if row.reason == "price_collar" else whole.cell(row)

    return replace(whole, cell=cell)


class RefusalsView(_NewestFirst[RefusalView]):
    title = "Refusals"
    labels = _BESIDE_STOP_TRADER
    empty = "Nothing has been refused."
    details_share = 25
    columns: Sequence[Column[RefusalView]] = [
        Column("Time", lambda each: Span(clock(each.at), "muted"), 8, name="at", value=lambda each: each.at),
        text_column("Member", "member", 6, "strong"),
        text_column("Trader", "trader", 6),
        text_column("Product", "product", 7, drop=1),
        Column(
            "Reason",
            lambda each: Span(reason_words(each.reason), "warn"),
            16,
            grow=4,
            value=lambda each: each.reason,
        ),
        _compared("Limit", "limit", lambda facts: facts["high" if facts["side"] == "buy" else "low"]),
        _compared("Actual", "actual", lambda facts: facts["price"]),
        text_column("Why", "message", 30, "muted", grow=70, drop=2, sortable=False),
    ]

    async def page(self, api: PretradeApi, **listing: Any) -> Page[RefusalView]:
        return await api.refusals(**listing)

    def key(self, row: RefusalView) -> int:
        return row.number

    def details_title(self, row: RefusalView) -> Text:
        return " ".join(filter(None, ["Refused:", row.action, row.id]))

    def details(self, row: RefusalView) -> Sequence[Block]:
        blocks: list[Block] = [Pair("Why", row.message), Pair("At", when(row.at, self.shell.state.now))]
        if keeper := row.facts.get("maintainer"):
            blocks.append(Pair("Override", f"{keeper} can let one such order pass, with a second user"))
        return blocks


class ContractsView(ListView[ContractView]):
    title = "Contracts"
    empty = "Every contract trades. Those that the house deactivates are listed here."
    has_details = False
    columns: Sequence[Column[ContractView]] = [
        text_column("Product", "product", 8, "strong"),
        Column("Contract", lambda each: each.contract or Span("all", "muted"), 10),
        Column(
            "Deactivated",
            lambda each: day_and_clock(each.deactivated_at),
            24,
            value=lambda each: each.deactivated_at,
        ),
        Column("Trades again", lambda each: str(each.trades_from or "") or Span("not planned", "warn"), 12),
    ]

    async def load(self) -> Sequence[ContractView]:
        return await PretradeApi(self.shell.client).deactivated_contracts()

    def key(self, row: ContractView) -> tuple[str, str | None]:
        return row.product, row.contract
