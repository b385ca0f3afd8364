"""The house's changes to the stored fund."""

from collections.abc import Sequence
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.files import path_field
from console.dialogs.form import Values
from console.dialogs.numbers import amount_field
from console.panes.default.fund_tab import FundTab
from console.panes.default.fund_text import CURRENCY
from console.panes.default.moves import Moves, choose
from console.panes.default.rights import WRITES, is_house, require_house
from console.panes.default.what_if import Tab, has_fund, rank_fields, require_fund
from console.shell.actions import action
from console.shell.shell import Shell
from domain.default.commands import (
    ClearDefault,
    DeclareDefault,
    RecordRecovery,
    SetDefaultFund,
    SetFundParameters,
    SetFundRank,
)
from domain.money import money
from widgets.details import Block, Pair
from widgets.dialog import Dialog
from widgets.fields import Choice, Field
from widgets.text import Span


@action(
    "import-fund",
    "i",
    "Replace the default fund from files",
    label="import",
    on=FundTab,
    writes=WRITES,
    shown=is_house,
    rank=40,
)
def import_fund(shell: Shell, view: Tab) -> None:
    from formats.default import read_fund

    require_house(shell)
    version = _version(view)

    def build(values: Values) -> SetDefaultFund:
        files = read_fund(values["groups_file"], values["contributions_file"], with_losses=False)
        return SetDefaultFund(groups=files.groups, contributions=files.contributions, **version)

    fields = [
        path_field(shell, "groups_file", "Groups file", hint="Columns group and margin"),
        path_field(
            shell, "contributions_file", "Contributions file", hint="Columns member, group, amount and rank"
        ),
    ]
    shell.open(
        CommandDialog(shell, SetDefaultFund, "Replace the default fund", fields, build=build, verb="Replace")
    )


@action(
    "store",
    "s",
    "Declare the what-if, or store a rank or the house's amounts",
    label="store",
    on=FundTab,
    writes=WRITES,
    shown=lambda shell: is_house(shell) and has_fund(shell),
    rank=30,
)
def store(shell: Shell, view: Tab) -> None:
    require_house(shell)
    require_fund(view)
    options: Moves = {}
    if view.simulation.what_if.scenario:
        options["Declare the what-if as the default"] = lambda: _declare(view)
    if view.simulation.stored.fund.contributions:
        options["Store a member's rank"] = lambda: CommandDialog(
            shell, SetFundRank, "Store a rank", rank_fields(view), fixed=_version(view)
        )
    options["Set the house's amounts"] = lambda: _parameters(view)
    if view.simulation.stored.declared:
        options["Clear the declared default"] = lambda: CommandDialog(
            shell,
            ClearDefault,
            "Clear the declared default",
            [Field("reason", "Reason")],
            fixed=_version(view),
            verb="Clear",
            dangerous=True,
        )
    if defaulters := view.simulation.stored.series.defaulters:
        options["Record a recovery, and refund"] = lambda: recovery_dialog(shell, defaulters)
    choose(shell, "Store", options)


def _declare(view: Tab) -> Dialog:
    scenario, stored, timing = (
        view.simulation.scenario,
        view.simulation.stored,
        view.simulation.what_if.timing,
    )
    intro: list[Block] = [Pair(group, money(loss, CURRENCY)) for group, loss in scenario.all_losses.items()]
    replaced = [name for name in stored.scenario.defaulters if name not in scenario.defaulters]
    if timing == "instead" and replaced:
        intro.append(Span(f"This takes back the default of {' and '.join(replaced)}.", "warn"))
    if view.simulation.what_if.ranks:
        intro.append(Span("The ranks that you tried are not stored with it.", "warn"))
    title = (
        f"Declare the default of {' and '.join(scenario.defaulters)}"
        if scenario.defaulters
        else "Declare a loss"
    )
    fixed = dict(scenario) | {"timing": timing, "expected_version": stored.version}
    fields = []
    if scenario.ssitg_before:
        hint = "The indicator of the recovery plan that allows the SSITG to be used early"
        fields.append(
            Field(
                "recovery_indicator", "Indicator", fixed.pop("recovery_indicator"), required=False, hint=hint
            )
        )
    return CommandDialog(
        view.shell, DeclareDefault, title, fields, fixed=fixed, intro=intro, verb="Declare", dangerous=True
    )


def recovery_dialog(shell: Shell, defaulters: Sequence[str]) -> Dialog:
    fields = [
        amount_field("amount", "Amount", None, CURRENCY),
        Choice(
            "source", "It is", options={"payment": "a later payment", "hedge_profit": "a profit on hedges"}
        ),
        Choice("defaulter", "Defaulter", options=list(defaulters)),
    ]
    return CommandDialog(shell, RecordRecovery, "Record a recovery", fields, verb="Refund", dangerous=True)


def _parameters(view: Tab) -> Dialog:
    now = view.simulation.stored.fund.parameters
    fields = [
        amount_field("dedicated", "Dedicated", now.dedicated, CURRENCY),
        amount_field("ssitg", "SSITG", now.ssitg, CURRENCY),
        amount_field("further_dedicated", "Further dedicated", now.further_dedicated, CURRENCY),
        amount_field(
            "assessment_multiple", "Assessments up to", now.assessment_multiple, "× the contribution", hint=""
        ),
    ]
    return CommandDialog(view.shell, SetFundParameters, "The house's amounts", fields, fixed=_version(view))


def _version(view: Tab) -> dict[str, Any]:
    return {"expected_version": view.simulation.stored.version}
