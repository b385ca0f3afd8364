"""What a user can do next in a DMP."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.dialogs.numbers import whole_field
from console.panes.default.case_text import deal
from console.panes.default.fields import moment_field, participant_fields, price_field
from console.panes.default.moves import Moves
from console.panes.default.rights import acts_for, is_house
from console.shell.shell import Shell
from domain.fx import commands
from domain.fx.dmp import DmpStage, Offer, OfferStatus
from domain.fx.market import Side
from domain.fx.views import DmpView
from widgets.dialog import Dialog
from widgets.fields import Choice, Field


def open_dialog(shell: Shell, defaulter: str = "") -> Dialog:
    fields = [
        Field("member", "Defaulter", defaulter, suggest=sorted(shell.state.members), strict=True),
        Field("notice", "Notice", hint="Everyone reads this, with the defaulter's positions"),
        moment_field(shell, "ends_at", "Trading until"),
    ]
    dialog = CommandDialog(shell, commands.OpenDmp, "Open a DMP", fields, verb="Open", dangerous=True)
    if defaulter:
        dialog.form.focus(dialog.form["notice"])
    return dialog


def offer_dialog(shell: Shell, case: DmpView) -> Dialog:
    named, fixed = participant_fields(shell)
    deals = {
        contract: f"{'buy' if Side.of(size) is Side.LONG else 'sell'} {contract} ({abs(size):,} open)"
        for contract, size in case.open.items()
        if size
    }
    fields = [
        *named,
        Choice("contract", "To", options=deals),
        Field("account", "Account"),
        whole_field("quantity", "Up to"),
        price_field("price", "Price"),
    ]
    title = f"Make an offer in {case.id}"
    return CommandDialog(
        shell, commands.MakeDmpOffer, title, fields, fixed={"case": case.id, **fixed}, verb="Offer"
    )


def dmp_moves(shell: Shell, case: DmpView, settlements: Mapping[str, Decimal | None]) -> Moves:
    if case.stage is not DmpStage.TRADING:
        return {}
    moves: Moves = {}
    for offer in case.offers:
        # The house acts on a volunteer's behalf from the Offers tab instead.
        moves |= offer_moves(shell, case, offer, on_behalf=False)
    if is_house(shell):
        fixed = {"case": case.id, "expected_version": case.version}
        moves["End, and attribute the rest"] = lambda: _end_dialog(shell, case, settlements)
        moves["Cancel, with no attribution"] = lambda: CommandDialog(
            shell,
            commands.CancelDmp,
            f"Cancel {case.id}",
            [Field("reason", "Reason")],
            fixed=fixed,
            verb="Cancel it",
            dangerous=True,
        )
        notice = [Field("notice", "Notice", case.notice), moment_field(shell, "ends_at", "Trading until")]
        moves["Move the end"] = lambda: CommandDialog(
            shell, commands.MoveDmpEnd, f"Move the end of {case.id}", notice, fixed=fixed, verb="Announce"
        )
    elif shell.state.me.organisation != case.defaulter:
        moves["Make an offer"] = lambda: offer_dialog(shell, case)
    return moves


def offer_moves(shell: Shell, case: DmpView, offer: Offer, on_behalf: bool = True) -> Moves:
    fixed: dict[str, Any] = {"case": case.id, "expected_version": offer.version}
    fixed |= offer.model_dump(include={"member", "account", "contract"})
    size = f"{offer.allotted or offer.quantity:,} {offer.contract}"
    terms = f"{offer.member} {offer.account} to {deal(offer)} {size} at {offer.price:f}"
    moves: Moves = {}
    if offer.is_live and is_house(shell):
        most = min(offer.allotted or offer.quantity, abs(case.open.get(offer.contract, 0)))
        quantity = whole_field("quantity", "Quantity", most, hint="0 declines the offer")
        moves[f"Allot {terms}"] = lambda: CommandDialog(
            shell, commands.AllotDmpOffer, f"Allot {terms}", [quantity], fixed=fixed, verb="Allot"
        )
    if offer.is_live and acts_for(shell, offer.member) and (on_behalf or not is_house(shell)):
        if offer.status is OfferStatus.ALLOTTED:
            taken = whole_field("quantity", "Quantity", offer.allotted, hint="What was allotted, or less")
            moves[f"Confirm {terms}"] = lambda: CommandDialog(
                shell,
                commands.ConfirmDmpOffer,
                f"Confirm {terms}",
                [taken],
                fixed=fixed,
                verb="Confirm",
                dangerous=True,
            )
        moves[f"Withdraw {terms}"] = lambda: CommandDialog(
            shell,
            commands.WithdrawDmpOffer,
            f"Withdraw {terms}",
            fixed=fixed,
            verb="Withdraw",
            dangerous=True,
        )
    return moves


def _end_dialog(shell: Shell, case: DmpView, settlements: Mapping[str, Decimal | None]) -> Dialog:
    def build(prices: Values) -> commands.EndDmp:
        return commands.EndDmp(case=case.id, expected_version=case.version, prices=prices)

    hint = "The termination price. It starts at the last settlement price"
    fields = [price_field(contract, contract, settlements.get(contract), hint=hint) for contract in case.open]
    return CommandDialog(
        shell,
        commands.EndDmp,
        f"End {case.id} of {case.defaulter}",
        fields,
        build=build,
        verb="End and attribute",
        dangerous=True,
    )
