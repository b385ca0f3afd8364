"""Entering flexible trades, and acting on a part."""

from collections.abc import Callable
from functools import partial
from typing import Any

from api_client.flex import FlexApi
from console.dialogs.command import CommandDialog
from console.dialogs.numbers import whole_field
from console.panes.default.importing import import_dialog
from console.panes.flex.entry_dialog import account_field, entry_dialog, price_field, trader_field
from console.panes.flex.view import FlexView
from console.shell.actions import action
from console.shell.shell import Shell
from domain.flex import commands
from domain.flex.views import HeldPart
from domain.rights import Privilege
from widgets.fields import Field

part_action = partial(action, on=FlexView, writes=Privilege.SHIFT)


def _on_part(holds: Callable[[HeldPart], object]) -> Callable[[Shell], bool]:
    return lambda shell: bool(shell.view and shell.view.row and holds(shell.view.row))


def _is_held(part: HeldPart) -> bool:
    return part.state == "confirmed" and not part.given_up_to


_IS_HELD = _on_part(_is_held)


def _open(
    shell: Shell, kind: type[commands.PartCommand], verb: str, part: HeldPart, *fields: Field, **options: Any
) -> None:
    title = f"{verb} {part.id}"
    intro = [f"{part.member} {part.side}s {part.quantity:,} {part.code}: {part.series.name}."]
    fixed = {"part": part.id, "expected_version": part.version}
    shell.open(CommandDialog(shell, kind, title, fields, fixed=fixed, intro=intro, verb=verb, **options))


@action("flex", "", "Show the flexible contracts")
def show(shell: Shell) -> None:
    shell.go_to(FlexView)


@part_action("enter-flex", "n", "Enter a trade as its buyer", label="new", rank=11)
async def enter(shell: Shell) -> None:
    shell.open(await entry_dialog(shell))


@part_action(
    "accept-flex",
    "a",
    "Confirm the trade as its seller, or take up a part",
    label="accept",
    shown=_on_part(lambda part: part.given_up_to or (part.state, part.side) == ("pending", "sell")),
    rank=10,
)
async def accept(shell: Shell, row: HeldPart) -> None:
    if row.given_up_to:
        _open(shell, commands.TakeUpFlexPart, "Take up", row, account_field())
    else:
        trader = await trader_field(shell, row.member)
        _open(shell, commands.ConfirmFlexTrade, "Confirm", row, trader, account_field())


@part_action(
    "delete-flex",
    "d",
    "Delete an unconfirmed trade",
    label="delete",
    shown=_on_part(lambda part: part.state == "pending"),
    rank=12,
)
def delete(shell: Shell, row: HeldPart) -> None:
    _open(shell, commands.DeleteFlexTrade, "Delete", row, dangerous=True)


@part_action("split-flex", "s", "Move some contracts to a new part", label="split", shown=_IS_HELD, rank=13)
def split(shell: Shell, row: HeldPart) -> None:
    _open(shell, commands.SplitFlexPart, "Split", row, whole_field("quantity", "To the new part"))


@part_action(
    "exercise",
    "x",
    "Exercise a bought option",
    label="exercise",
    shown=_on_part(lambda part: _is_held(part) and part.side == "buy" and part.series.style),
    rank=14,
)
def exercise(shell: Shell, row: HeldPart) -> None:
    price = [price_field("price", "Underlying's price")] if row.series.settlement == "cash" else []
    quantity = whole_field("quantity", "Quantity", row.quantity)
    _open(shell, commands.ExerciseFlexPart, "Exercise", row, quantity, *price, dangerous=True)


@part_action(
    "close-flex", "C", "Close the part against an opposite one", label="close", shown=_IS_HELD, rank=15
)
async def close(shell: Shell, row: HeldPart) -> None:
    opposite = [
        each.id
        for each in await FlexApi(shell.client).parts(row.member)
        if (each.series, each.quantity, each.state) == (row.series, row.quantity, "confirmed")
        and each.side != row.side
    ]
    hint = "The other side, in the same series and of the same size"
    against = Field("against", "Against", suggest=opposite, hint=hint)
    _open(shell, commands.CloseFlexParts, "Close", row, against, dangerous=True)


@part_action(
    "give-up",
    "u",
    "Give the part up to another member, or take it back",
    label="give up",
    shown=_on_part(lambda part: part.state == "confirmed"),
    rank=16,
)
def give_up(shell: Shell, row: HeldPart) -> None:
    if row.given_up_to:
        _open(shell, commands.GiveUpFlexPart, "Take back", row)
    else:
        _open(shell, commands.GiveUpFlexPart, "Give up", row, Field("to", "To member", parse=str.upper))


@part_action("move-flex", "m", "Agree to move the part into the identical standard series")
def move(shell: Shell, row: HeldPart) -> None:
    _open(shell, commands.MoveFlexPart, "Move", row, dangerous=True)


@action(
    "import-flex",
    "i",
    "Import the products' terms",
    label="import",
    on=FlexView,
    writes=Privilege.REFERENCE_DATA,
)
def import_products(shell: Shell) -> None:
    from formats.flex import read_products

    shell.open(
        import_dialog(
            shell,
            "Import the terms of flexible contracts",
            "product, kind, underlying, physical, size, minimum, last_expiry, highest_strike, fee, fee_cap",
            lambda path, _: commands.SetFlexProducts(products=read_products(path)),
        )
    )
