"""The settlement prices of today and of the previous business day, and the house's changes to them."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from api_client.settlement import SettlementApi
from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.panes.default.fields import day_field, decimal_field, previous_close
from console.panes.default.importing import import_dialog
from console.panes.default.moves import Moves, choose
from console.panes.default.rights import WRITES, is_house, require_house
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.table_view import ListView
from console.wording import NOTHING, clock
from domain.calendar import business_day
from domain.settlement.commands import HousePrice, SetSettlementContracts, SetSettlementPrices
from domain.settlement.prices import Key, SettlementPrice
from widgets.columns import Column
from widgets.details import Block, Pair
from widgets.fields import Field
from widgets.text import Span, Text

_MARKS = {"house": Span("house ", "warn"), "interpolated": Span("interp. ", "muted")}


class Row(NamedTuple):
    today: SettlementPrice
    previous: SettlementPrice | None
    # Whether today's reference time has come, or for a flexible contract all of its product's.
    is_due: bool


def _price(found: SettlementPrice | None, is_due: bool = True) -> Text:
    if found is None or found.price is None:
        return Span("MISSING", "bad strong") if found and is_due else NOTHING
    return [_MARKS.get(found.source, ""), f"{found.price:,f}"]


def _time(row: Row) -> Text:
    return clock(row.today.reference_time)[:5] if row.today.reference_time else Span("flex", "muted")


class SettlementView(ListView[Row]):
    title = "Settlement"
    empty = "No contract is listed for settlement prices. The house lists them with i."
    live = True
    columns: Sequence[Column[Row]] = [
        Column("Product", lambda row: Span(row.today.product, "strong"), 7, grow=4),
        Column("Contract", lambda row: row.today.contract, 12, grow=12),
        Column("Time", _time, 5, drop=1),
        Column(
            "Previous",
            lambda row: _price(row.previous),
            19,
            "right",
            value=lambda row: row.previous and row.previous.price,
        ),
        Column(
            "Today", lambda row: _price(row.today, row.is_due), 19, "right", value=lambda row: row.today.price
        ),
    ]

    def key(self, row: Row) -> Key:
        return row.today.product, row.today.contract

    def member(self, row: Row) -> None:
        return None

    async def load(self) -> Sequence[Row]:
        api, now = SettlementApi(self.shell.client), self.shell.state.now
        before = await api.prices(previous_close(self.shell))
        previous, today = {(each.product, each.contract): each for each in before}, await api.prices()
        waiting = {each.product for each in today if each.reference_time and each.reference_time > now}
        return [
            Row(
                each,
                previous.get((each.product, each.contract)),
                each.reference_time <= now if each.reference_time else each.product not in waiting,
            )
            for each in today
        ]

    def details_title(self, row: Row) -> Text:
        return " ".join(self.key(row))

    def details(self, row: Row) -> Sequence[Block]:
        return [
            Pair("Previous", row.previous.note if row.previous else "Not listed"),
            Pair("Today", row.today.note),
        ]


house_action = partial(action, on=SettlementView, writes=WRITES, shown=is_house)


@house_action("set-settlement", "e", "Set the house's own settlement price", label="set price")
def set_settlement(shell: Shell, row: Row) -> None:
    require_house(shell)
    name = {"product": row.today.product, "contract": row.today.contract}

    def build(values: Values) -> SetSettlementPrices:
        prices = [HousePrice(**name, price=values["price"])]
        return SetSettlementPrices(day=values["day"], prices=prices, reason=values["reason"])

    fields = [
        day_field("day", "Day", business_day(shell.state.now) if row.is_due else previous_close(shell)),
        decimal_field("price", "Price", required=False, hint="Blank takes the house's price back"),
        Field("reason", "Reason"),
    ]
    shell.open(
        CommandDialog(shell, SetSettlementPrices, f"Settle {' '.join(name.values())}", fields, build=build)
    )


@house_action("import-settlement", "i", "Import the list of contracts, or the house's prices", label="import")
def import_settlement(shell: Shell) -> None:
    from formats.settlement import read_house_prices, read_listing

    require_house(shell)
    moves: Moves = {
        "The list of contracts": lambda: import_dialog(
            shell,
            "List contracts for settlement",
            "contract, product, class, expiry",
            lambda path, _: SetSettlementContracts(contracts=read_listing(path)),
        ),
        "The house's prices": lambda: import_dialog(
            shell,
            "Import the house's prices",
            "product, contract, price",
            lambda path, values: SetSettlementPrices(
                prices=read_house_prices(path), day=values["day"], reason=values["reason"]
            ),
            [day_field("day", "Day", business_day(shell.state.now)), Field("reason", "Reason")],
        ),
    }
    choose(shell, "Import", moves)
