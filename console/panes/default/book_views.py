"""FX positions, what was terminated of them, and the contracts with their prices."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from api_client.fx import FxApi
from console.panes.default.case_text import sized
from console.shell.table_view import ListView
from console.wording import NOTHING, day
from domain.events import Event
from domain.fx.deadlines import due_text
from domain.fx.views import ContractView, PositionView, PriceView, Termination
from widgets.columns import Column, Row
from widgets.details import Block, Grid
from widgets.text import Span, Text

_DAYS_SHOWN = 40


def _cash(amount: Decimal | None, currency: str) -> Text:
    if amount is None:
        return Span("no price yet", "faint")
    tone = "good" if amount > 0 else "bad" if amount else "faint"
    return [Span(f"{amount:+,}" if amount else "0.00", tone), Span(f" {currency}", "muted")]


def _price(price: Decimal | None, by_house: bool = False) -> Text:
    return NOTHING if price is None else [Span("house " if by_house else "", "warn"), f"{price:f}"]


def _tier(row: PositionView | Termination) -> Text:
    return Span(row.tier.replace("liquidity_provider", "liquidity"), "muted")


def _state(listing: ContractView) -> Text:
    if listing.delisted_at:
        return Span("delisted", "bad")
    return Span("ending", "warn") if listing.delists_at else Span("listed", "good")


class BookTab(ListView[Row]):
    def affected_by(self, event: Event) -> bool:
        return event.type.startswith(("fx_", "dmp_offer_confirmed", "clearer_"))


class PositionsView(BookTab[PositionView]):
    title = "Positions"
    empty = "You see no FX Rolling Spot position. The house imports them with i."
    has_details = False
    columns: Sequence[Column[PositionView]] = [
        Column("Pair", lambda row: row.contract, 7),
        Column("Member", lambda row: Span(row.member, "strong"), 6),
        Column("Account", lambda row: row.account, 7, grow=12),
        Column("Tier", _tier, 9, drop=2),
        Column("Close of", lambda row: Span(str(row.day), "muted"), 10, drop=4),
        Column(
            "At close", lambda row: sized(row.position), 12, "right", drop=3, value=lambda row: row.position
        ),
        Column("Open", lambda row: sized(row.open), 12, "right", value=lambda row: row.open),
        Column(
            "Swap adjustment",
            lambda row: _cash(row.swap_adjustment, row.currency),
            18,
            "right",
            drop=1,
            value=lambda row: row.swap_adjustment,
        ),
    ]

    def key(self, row: PositionView) -> tuple[str, str, str]:
        return row.contract, row.member, row.account

    async def load(self) -> Sequence[PositionView]:
        return await FxApi(self.shell.client).positions()

    def export_columns(self) -> Sequence[Column[PositionView]]:
        return [Column.of_attribute(name) for name in PositionView.model_fields]

    def status(self) -> Text:
        return super().status() or "+ is received, - is paid"


class TerminationsView(BookTab[Termination]):
    title = "Terminated"
    empty = "No position that you see has been terminated."
    has_details = False
    columns: Sequence[Column[Termination]] = [
        Column("Day", lambda row: Span(day(row.at), "muted"), 10, drop=4, value=lambda row: row.at),
        Column("Case", lambda row: row.case, 7, grow=6),
        Column("Pair", lambda row: row.contract, 7),
        Column("Member", lambda row: Span(row.member, "strong"), 6),
        Column("Account", lambda row: row.account, 7, grow=12, drop=1),
        Column("Tier", _tier, 9, drop=3),
        Column("Terminated", lambda row: sized(row.position), 12, "right", value=lambda row: row.position),
        Column("Price", lambda row: _price(row.price), 9, "right", drop=2, value=lambda row: row.price),
        Column("Cash", lambda row: _cash(row.cash, row.currency), 19, "right", value=lambda row: row.cash),
    ]

    def key(self, row: Termination) -> tuple[str, str, str, str]:
        return row.case, row.contract, row.member, row.account

    async def load(self) -> Sequence[Termination]:
        return await FxApi(self.shell.client).terminations()

    def export_columns(self) -> Sequence[Column[Termination]]:
        return [Column.of_attribute(name) for name in Termination.model_fields]

    def status(self) -> Text:
        return super().status() or "+ is received, - is paid"


class ContractRow(NamedTuple):
    listing: ContractView
    # Newest first.
    prices: Sequence[PriceView]


class ContractsView(BookTab[ContractRow]):
    title = "Prices"
    empty = "There is no FX Rolling Spot contract. The house adds them by importing prices with i."
    details_beside_from = 130
    details_share = 55
    columns: Sequence[Column[ContractRow]] = [
        Column("Pair", lambda row: Span(row.listing.contract, "strong"), 7),
        Column("State", lambda row: _state(row.listing), 8),
        Column(
            "Settlement",
            lambda row: _price(row.listing.settlement),
            11,
            "right",
            value=lambda row: row.listing.settlement,
        ),
        Column("Priced on", lambda row: str(row.listing.price_day or "–"), 10, drop=1),
        Column("Positions of", lambda row: str(row.listing.book_day or "–"), 12, drop=2),
    ]

    def key(self, row: ContractRow) -> str:
        return row.listing.contract

    async def load(self) -> Sequence[ContractRow]:
        api = FxApi(self.shell.client)
        return [ContractRow(each, await api.prices(each.contract)) for each in await api.contracts()]

    def details_title(self, row: ContractRow) -> Text:
        return row.listing.contract

    def details(self, row: ContractRow) -> Sequence[Block]:
        days = [
            [
                str(each.day),
                _price(each.settlement, "settlement" in each.set_by_house),
                _price(each.reopening, "reopening" in each.set_by_house),
                _price(each.spot_close),
                NOTHING if each.volume is None else f"{each.volume:,}",
            ]
            for each in row.prices[:_DAYS_SHOWN]
        ]
        grid = Grid(days, "lrrrr", ["Day", "Settlement", "Reopening", "Spot close", "Volume"])
        if ends := row.listing.delists_at:
            return [
                Span(f"All positions end on {due_text(ends)}, at {row.listing.final_price:f}.", "warn"),
                grid,
            ]
        return [grid]
