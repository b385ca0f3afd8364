"""Importing and pricing the FX book, and working out what a late transfer owes."""

from collections.abc import Sequence
from functools import partial

from console.dialogs.command import CommandDialog
from console.dialogs.form import FormDialog
from console.dialogs.numbers import whole_field
from console.panes.default.book_views import ContractRow, ContractsView, PositionsView
from console.panes.default.fields import day_field, moment_field, previous_close, price_field
from console.panes.default.importing import import_dialog
from console.panes.default.mip_dialogs import request_dialog
from console.panes.default.rights import WRITES, acts_for, is_house, require_house
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.tasks import EXPECTED, explain
from domain.calendar import business_day
from domain.errors import Forbidden
from domain.fx.commands import DelistFxContract, ImportFxPositions, ImportFxPrices, SetFxPrice
from domain.fx.market import DayPrices
from domain.fx.swap import Transfer, settle_transfer
from domain.fx.views import PositionView
from widgets.details import Block, Grid
from widgets.fields import Choice, Field
from widgets.text import Span

house_action = partial(action, writes=WRITES, shown=is_house)


@house_action("import-positions", "i", "Import a day's FX positions", label="import", on=PositionsView)
def import_positions(shell: Shell) -> None:
    from formats.fx import read_positions

    dialog = import_dialog(
        shell,
        "Import FX positions",
        "contract, member, account, tier, position",
        lambda path, values: ImportFxPositions(day=values["day"], positions=read_positions(path)),
        [day_field("day", "At the close of", previous_close(shell))],
    )
    shell.open(dialog)


@house_action("import-prices", "i", "Import FX prices and volumes", label="import", on=ContractsView)
def import_prices(shell: Shell) -> None:
    from formats.fx import read_prices

    columns = "contract, day, settlement, reopening, spot_close, volume"
    shell.open(
        import_dialog(
            shell, "Import FX prices", columns, lambda path, _: ImportFxPrices(prices=read_prices(path))
        )
    )


@action(
    "request-mip",
    "n",
    "Request an MIP for this position",
    label="MIP",
    on=PositionsView,
    writes=WRITES,
    shown=lambda shell: shell.view is not None and acts_for(shell, shell.view.row.member),
)
def request_mip(shell: Shell, row: PositionView) -> None:
    if not acts_for(shell, row.member):
        raise Forbidden("not_the_participant", f"Only {row.member} itself, or the house, can request it.")
    shell.open(request_dialog(shell, [row.contract], row))


@house_action("set-price", "e", "Set the house's own price", label="set price", on=ContractsView)
def set_price(shell: Shell, row: ContractRow) -> None:
    require_house(shell)
    listing = row.listing
    fields = [
        day_field("day", "Day", listing.price_day or previous_close(shell)),
        price_field("settlement", "Settlement", required=False, hint="Leave it blank to keep it"),
        price_field("reopening", "Reopening", required=False, hint="Leave it blank to keep it"),
        Field("reason", "Reason"),
    ]
    fixed = {"contract": listing.contract, "expected_version": listing.version}
    shell.open(CommandDialog(shell, SetFxPrice, f"Set a price of {listing.contract}", fields, fixed=fixed))


@house_action("delist", "d", "Delist, and terminate all positions in cash", label="delist", on=ContractsView)
def delist(shell: Shell, row: ContractRow) -> None:
    require_house(shell)
    listing = row.listing
    fields = [
        price_field("price", "Final price", listing.settlement),
        Field("reason", "Reason"),
        moment_field(shell, "effective_at", "When", required=False, hint="Frankfurt time. Blank is now"),
    ]
    fixed = {"contract": listing.contract, "expected_version": listing.version}
    title = f"Delist {listing.contract}"
    shell.open(
        CommandDialog(
            shell, DelistFxContract, title, fields, fixed=fixed, verb="Delist for good", dangerous=True
        )
    )


class TransferDialog(FormDialog):
    def __init__(self, shell: Shell, row: ContractRow) -> None:
        self._contract = row.listing.contract
        self._prices = {
            each.day: DayPrices(**each.model_dump(exclude={"set_by_house"})) for each in row.prices
        }
        fields = [
            whole_field("quantity", "Contracts"),
            Choice("sign", "The trade", options={1: "bought", -1: "sold"}),
            day_field("trade_day", "Traded on", previous_close(shell)),
            day_field("transfer_day", "Transferred on", business_day(shell.state.now)),
        ]
        super().__init__(shell, f"Late transfer of {self._contract}", fields, lambda _: None, verb="Close")

    def body(self) -> Sequence[Block]:
        if self.form.errors:
            return []
        values = dict(self.form.values)
        position = values.pop("quantity") * values.pop("sign")
        try:
            owed = settle_transfer(
                Transfer(contract=self._contract, position=position, **values), self._prices
            )
        except (*EXPECTED, ValueError) as error:
            return [Span(f"✗ {explain(error)}", "bad")]
        days = [
            [str(each.day), f"{each.settlement:f}", f"{each.reopening:f}", f"{each.amount:+,}"]
            for each in owed.days
        ]
        header = ["Close of", "Settlement", "Reopening", f"Booked {owed.currency}"]
        return [Span(owed.describe(), "strong"), "", Grid(days, "lrrr", header if days else ())]


@action(
    "transfer",
    "t",
    "Work out what two CMs owe after a late transfer",
    label="transfer",
    on=ContractsView,
    rank=30,
)
def transfer(shell: Shell, row: ContractRow) -> None:
    shell.open(TransferDialog(shell, row))
