"""What a user can do next in an MIP."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.files import path_field
from console.dialogs.form import Values
from console.dialogs.numbers import whole_field
from console.panes.default.case_text import conditions
from console.panes.default.fields import contract_field, day_field, participant_fields
from console.panes.default.moves import Moves
from console.panes.default.rights import acts_for, is_house
from console.shell.shell import Shell
from domain.calendar import add_business_days, business_day
from domain.fx import commands
from domain.fx.deadlines import earliest_execution
from domain.fx.eligibility import Effort
from domain.fx.mip import UNCONFIRMED, MipStage
from domain.fx.mip_views import MipView
from domain.fx.views import PositionView
from widgets.dialog import Dialog
from widgets.fields import Choice, Field
from widgets.text import Span

_EFFORTS_HINT = "Your orders, quote requests and closing trades"


def request_dialog(shell: Shell, contracts: Sequence[str], held: PositionView | None = None) -> Dialog:
    named, fixed = participant_fields(shell, held.member if held else "")

    def build(values: Values) -> commands.RequestMip:
        return commands.RequestMip.model_validate(values | fixed | {"efforts": _efforts(values["efforts"])})

    fields = [
        *named,
        contract_field(contracts, held.contract if held else ""),
        Field("account", "Account", held.account if held else ""),
        whole_field("quantity", "Quantity", abs(held.open) if held else None),
        path_field(shell, "efforts", "Efforts file", required=False, hint=_EFFORTS_HINT),
    ]
    return CommandDialog(shell, commands.RequestMip, "Request an MIP", fields, build=build, verb="Request")


def mip_moves(shell: Shell, case: MipView) -> Moves:
    """The move that the case waits for comes first."""
    fixed: dict[str, Any] = {"case": case.id, "expected_version": case.version}
    moves: Moves = {}
    stage, house = case.stage, is_house(shell)
    requester = case.member is not None and acts_for(shell, case.member)

    def offer(
        label: str, kind: type[commands.CaseCommand], fields: Sequence[Field] = (), **options: Any
    ) -> None:
        title = f"{label}: {case.id}, {case.contract} of {case.member}"
        options.setdefault("verb", label)
        moves[label] = lambda: CommandDialog(shell, kind, title, fields, fixed=fixed, **options)

    def review(label: str, kind: type[commands.CaseCommand], can_pass: bool = True) -> None:
        passes = can_pass and all(each.met for each in case.conditions)
        fields = [
            Choice("accept", "Verdict", passes, options={True: "accept", False: "refuse"}),
            Field("reasons", "Reasons", required=False, hint="Any failed conditions are added"),
        ]
        intro = conditions(case.conditions)
        if not can_pass:
            intro.append(Span(f"{case.member} has not confirmed yet, so it can only be refused.", "warn"))
        offer(label, kind, fields, intro=intro, verb="Decide", dangerous=True)

    if house and stage is MipStage.REQUESTED:
        review("First review", commands.ReviewMip)
    if house and stage is MipStage.ACCEPTED:
        earliest = earliest_execution(business_day(shell.state.now))
        offer(
            "Announce",
            commands.AnnounceMip,
            [day_field("execution_day", "Execute on", earliest)],
            dangerous=True,
        )
    if requester and stage is MipStage.ANNOUNCED:
        offer(
            "Confirm",
            commands.ConfirmMip,
            [whole_field("quantity", "Quantity", case.confirmable)],
            dangerous=True,
        )
    if house and stage in (MipStage.ANNOUNCED, MipStage.CONFIRMED):
        review("Second review", commands.DecideMip, can_pass=stage is MipStage.CONFIRMED)
    if house and stage is MipStage.SCHEDULED:
        offer("Execute", commands.ExecuteMip, dangerous=True)
    if requester and stage in (*UNCONFIRMED, MipStage.CONFIRMED):
        offer(
            "Report efforts",
            commands.ReportMipEfforts,
            [path_field(shell, "efforts", "Efforts file", hint=_EFFORTS_HINT)],
            build=lambda values: commands.ReportMipEfforts(efforts=_efforts(values["efforts"]), **fixed),
        )
    if house and case.execution_day and stage in (MipStage.ANNOUNCED, MipStage.CONFIRMED, MipStage.SCHEDULED):
        later = day_field("execution_day", "Execute on", add_business_days(case.execution_day, 1))
        offer("Postpone", commands.PostponeMip, [later])
    if requester and stage in UNCONFIRMED:
        offer("Withdraw", commands.WithdrawMip, [Field("reason", "Reason")], dangerous=True)
    return moves


def _efforts(path: Path | None) -> list[Effort]:
    from formats.fx import read_efforts

    return read_efforts(path) if path else []
