"""Opening a member's case, and taking it through its stages."""

from collections import Counter
from decimal import Decimal
from functools import partial
from typing import Any

from api_client.default import DefaultApi
from console.dialogs.command import CommandDialog
from console.dialogs.files import path_field
from console.dialogs.form import Values
from console.dialogs.numbers import amount_field
from console.panes.default.defaults_view import DefaultsView, notice_viewer
from console.panes.default.fields import day_field, decimal_field, moment_field, previous_close
from console.panes.default.fund_actions import recovery_dialog
from console.panes.default.fund_text import CURRENCY
from console.panes.default.moves import Moves, choose
from console.panes.default.rights import WRITES, is_house, require_house
from console.shell.actions import action
from console.shell.shell import Shell
from domain.closeout.commands import CloseOutMember
from domain.default import case_commands as commands
from domain.default.case import CaseView
from domain.default.commands import DeclareDefault
from domain.default.shares import apportion, as_amounts, to_cents
from domain.default.views import FundView
from domain.errors import NotFound
from widgets.dialog import Dialog
from widgets.fields import Choice, Field


@action("default", "", "Show the members in default, or one of them", usage="[MEMBER]")
async def show_default(shell: Shell, argument: str) -> None:
    view = shell.go_to(DefaultsView)
    await view.fetch()
    if argument:
        view.ask(filter="")
        case = next((each for each in view.table.rows if each.member == argument.upper()), None)
        if case is None:
            raise NotFound("case_not_found", f"No case of {argument.upper()} was found.")
        view.table.find(case.id)


@action("claim", "", "Show a member's difference claim, or your own", usage="[MEMBER]")
async def show_claim(shell: Shell, argument: str) -> None:
    notice = await DefaultApi(shell.client).notice(argument.upper() or shell.state.me.organisation)
    shell.open(notice_viewer(shell, notice))


default_action = partial(action, on=DefaultsView, writes=WRITES)


@default_action(
    "record-default", "n", "Record a default or a technical default", label="new", shown=is_house, rank=30
)
def record_default(shell: Shell) -> None:
    require_house(shell)
    shell.open(_record(shell, None))


@default_action("default-step", "a", "Take the next step in this case", label="act", rank=20)
async def next_step(shell: Shell, row: CaseView) -> None:
    choose(shell, row.id, {} if row.ended_at else _moves(shell, row, await DefaultApi(shell.client).fund()))


def _moves(shell: Shell, case: CaseView, fund: FundView) -> Moves:
    """The move that the case waits for comes first."""
    moves: Moves = {}
    fixed = {"member": case.member, "expected_version": case.version}

    def offer(label: str, kind: type[commands.MemberCaseCommand], field: Field, **options: Any) -> None:
        moves[label] = lambda: CommandDialog(
            shell, kind, f"{label}: {case.member}", [field], fixed=fixed, **options
        )

    def amount(initial: Decimal | None) -> Field:
        return amount_field("amount", "Amount", initial, CURRENCY)

    if not is_house(shell):
        offer("Explain", commands.ExplainDefault, Field("explanation", "Explanation", case.explanation))
        return moves
    if case.declared:
        moves["Record a recovery, and refund"] = lambda: recovery_dialog(shell, [case.member])
    if case.close_out and case.owed > 0:
        offer("Take collateral", commands.RealiseCollateral, amount(None))
        if case.member in fund.fund.members():
            label = "Correct the declared loss" if case.declared else "Declare the loss for the waterfall"
            moves[label] = lambda: _declare(shell, case, fund)
    if not case.declared and (due := case.owed if case.close_out else case.unpaid) > 0:
        offer("Record a payment", commands.RecordLatePayment, amount(due))
    if not case.close_out:
        moves["Restate the default"] = lambda: _record(shell, case)
    label = "Correct the close-out" if case.close_out else "Close out on insolvency"
    moves[label] = lambda: _close_out(shell, case)
    offer("End the case", commands.EndDefaultCase, Field("reason", "Reason"), verb="End it", dangerous=True)
    return moves


def _record(shell: Shell, case: CaseView | None) -> Dialog:
    late = case.arrears if case else None
    clearers = sorted(member.id for member in shell.state.members.values() if member.clearer is None)
    missed = {"margin_call": "margin call", "payment": "payment", "delivery": "delivery"}
    fields = [
        *([] if case else [Field("member", "Member", suggest=clearers, strict=True)]),
        Choice("missed", "It missed a", late.missed if late else "margin_call", options=missed),
        amount_field("amount", "Outstanding", late.amount if late else None, CURRENCY),
        day_field("due", "Due on", late.due if late else previous_close(shell)),
        Choice("technical", "It is", False, options={False: "in default", True: "in technical default"}),
        moment_field(
            shell, "close_by", "Close all by", required=False, when=lambda values: not values["technical"]
        ),
        Field("reason", "Reason", case.reason if case else ""),
    ]
    fixed = {"member": case.member, "expected_version": case.version} if case else {"expected_version": 0}
    title = f"Restate the default of {case.member}" if case else "Record a default"
    return CommandDialog(
        shell, commands.RecordDefault, title, fields, fixed=fixed, verb="Record", dangerous=True
    )


def _close_out(shell: Shell, case: CaseView) -> Dialog:
    from formats.closeout import read_quotes, read_terms, read_trades

    readers = {"trades": read_trades, "contracts": read_terms, "prices": read_quotes}

    def build(values: Values) -> CloseOutMember:
        given = {
            name: readers[name](each) if name in readers else each for name, each in values.items() if each
        }
        return CloseOutMember.model_validate(
            given | {"member": case.member, "expected_version": case.version}
        )

    hint = "Without one, the server takes what it has"
    rate = case.close_out.interest_percent if case.close_out else None
    fields = [
        Field("reason", "Reason"),
        *(path_field(shell, name, f"{name.title()} file", required=False, hint=hint) for name in readers),
        amount_field("other", "Also owes", None, CURRENCY, signed=True, required=False),
        decimal_field(
            "interest_percent", "Interest %", rate, required=False, hint="The money-market rate for a year"
        ),
    ]
    return CommandDialog(
        shell,
        CloseOutMember,
        f"Correct the close-out of {case.member}" if case.close_out else f"Close out {case.member}",
        fields,
        build=build,
        verb="Close out",
        dangerous=True,
    )


def _declare(shell: Shell, case: CaseView, fund: FundView) -> Dialog:
    """What is still owed starts out split over the groups like the member's contribution."""
    weights: Counter[str] = Counter()
    for each in fund.fund.contributions:
        if each.member == case.member:
            weights[each.group] += to_cents(each.amount) or 1
    shares = as_amounts(apportion(to_cents(case.left_open), weights))
    groups = {f"loss {name}": name for name in fund.fund.margins()}

    def build(values: Values) -> DeclareDefault:
        losses = {group: values[name] for name, group in groups.items() if values[name]}
        return DeclareDefault(defaulter=case.member, losses=losses, expected_version=fund.version)

    fields = [
        amount_field(name, group, shares.get(group), CURRENCY, required=False)
        for name, group in groups.items()
    ]
    title = f"Declare the loss of {case.member}"
    return CommandDialog(shell, DeclareDefault, title, fields, build=build, verb="Declare", dangerous=True)
