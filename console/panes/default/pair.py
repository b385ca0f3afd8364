"""The what-if for the two members whose joint default costs most."""

from decimal import Decimal

from console.dialogs.files import path_field
from console.dialogs.form import Values
from console.dialogs.numbers import amount_field
from console.panes.default.fund_tab import FundTab
from console.panes.default.rights import is_house, require_house
from console.panes.default.what_if import Tab, WhatIfDialog, has_fund, require_fund
from console.shell.actions import action
from console.shell.shell import Shell
from domain.default.fund import Scenario
from domain.default.stress import costliest_pair, losing_a_multiple
from domain.default.whatif import WhatIf


@action(
    "costliest-pair",
    "p",
    "Find the two members whose joint default costs most",
    label="pair",
    on=FundTab,
    shown=lambda shell: is_house(shell) and has_fund(shell),
    rank=25,
)
def find_pair(shell: Shell, view: Tab) -> None:
    from formats.default import read_stress_losses

    require_house(shell)
    require_fund(view)
    declared = view.simulation.stored.series

    def build(values: Values) -> WhatIf:
        if values["losses"]:
            candidates = read_stress_losses(values["losses"], declared.fund)
        else:
            candidates = losing_a_multiple(declared.fund, values["multiple"])
        pair = costliest_pair(declared.with_scenario(Scenario(), "later"), candidates)
        return WhatIf(
            scenario=Scenario().with_defaults(pair), timing="later", ranks=view.simulation.what_if.ranks
        )

    fields = [
        path_field(
            shell,
            "losses",
            "Losses file",
            required=False,
            hint="Each member's stress losses: columns defaulter, group and loss",
        ),
        amount_field(
            "multiple",
            "Or each loses",
            Decimal(3),
            "× its contribution",
            hint="In each group",
            when=lambda values: not values["losses"],
        ),
    ]
    shell.open(WhatIfDialog(view, "The costliest pair", fields, build))
