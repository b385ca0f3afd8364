"""Trying other losses, defaulters and ranks. Nothing here reaches the server."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from console.dialogs.form import FormDialog, Values
from console.dialogs.numbers import amount_field
from console.panes.default.fund_tab import FundTab
from console.panes.default.fund_text import CURRENCY, summary
from console.panes.default.payers_view import Payer, PayersView
from console.panes.default.rights import is_house
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.tasks import EXPECTED, explain
from domain.default.fund import EARLY_SSITG_STEPS, Default, Rank
from domain.default.layers import margin_weights
from domain.default.shares import apportion, as_amounts, to_cents
from domain.default.whatif import RankChange, WhatIf
from domain.errors import Invalid
from widgets.details import Block
from widgets.fields import Choice, Field, Fixed
from widgets.text import Span

Tab = FundTab[Any]

# One press of + or - moves the loss by this part of the fund.
_NOTCHES = 20
TIMINGS = {"instead": "instead", "together": "at the same time", "later": "afterwards"}


class WhatIfDialog(FormDialog):
    """Draws the outcome as the operator types, and keeps the what-if on Enter."""

    def __init__(
        self, view: Tab, title: str, fields: Sequence[Field], build: Callable[[Values], WhatIf]
    ) -> None:
        super().__init__(view.shell, title, fields, lambda values: _use(view, build(values)), verb="Show it")
        self._view, self._build = view, build
        self._outcome: Sequence[Block] = []
        self.edited()

    def edited(self) -> None:
        super().edited()
        values = self.form.values
        try:
            calculation = None if self.form.errors else self._view.simulation.attempt(self._build(values))
            self._outcome = (
                summary(calculation, values.get("member") or self.shell.state.me.organisation)
                if calculation
                else []
            )
        except (*EXPECTED, ValueError) as error:
            self._outcome = [Span(f"✗ {explain(error)}", "bad")]

    def body(self) -> Sequence[Block]:
        return self._outcome


def _use(view: Tab, what_if: WhatIf) -> None:
    view.simulation.use(what_if)
    view.query_changed()


def has_fund(shell: Shell) -> bool:
    return isinstance(shell.view, FundTab) and bool(shell.view.simulation.stored.fund.groups)


def require_fund(view: Tab) -> None:
    if not view.simulation.stored.fund.groups:
        raise Invalid("no_fund", view.empty)


def rank_fields(view: Tab) -> list[Field]:
    """The house picks a member, starting from the row. A clearing member has only itself."""
    fund, me = view.simulation.calculation.fund, view.shell.state.me
    hint = "Juniorised did not bid, and seniorised won a hedge"
    rank = Choice("rank", "Rank", Rank.JUNIORISED, options=list(Rank), hint=hint)
    group = Choice("group", "In", options={None: "all groups"} | {name: name for name in fund.margins()})
    if not me.is_house:
        return [Fixed("member", "Member", me.organisation), rank, group]
    in_row = view.member(view.row) if view.row else None
    return [Field("member", "Member", in_row, suggest=fund.members(), strict=True), rank, group]


fund_action = partial(action, on=FundTab, shown=has_fund)


@fund_action("what-if", "e", "Try other losses, or another defaulter", label="what if", rank=20)
def edit_scenario(shell: Shell, view: Tab) -> None:
    require_fund(view)
    scenario, fund = view.simulation.scenario, view.simulation.calculation.fund
    groups = {f"loss {name}": name for name in fund.margins()}

    def money_field(name: str, label: str, value: Decimal | None, **options: Any) -> Field:
        return amount_field(name, label, value or None, CURRENCY, required=False, **options)

    def build(values: Values) -> WhatIf:
        losses = {group: values[name] for name, group in groups.items() if values[name]}
        others = {name: value for name, value in values.items() if name not in groups}
        amounts: dict[str, Any] = {
            name: others[name] or 0 for name in ("defaulter_further", "non_default_loss") if name in others
        }
        return view.simulation.with_scenario(losses=losses, **others | amounts)

    fields = [
        money_field(name, f"{group} loss", scenario.losses.get(group)) for name, group in groups.items()
    ]
    if shell.state.me.is_house:
        fields += [
            Field(
                "defaulter",
                "Defaulter",
                scenario.defaulter,
                required=False,
                suggest=fund.members(),
                strict=True,
            ),
            money_field(
                "defaulter_further",
                "Its further amount",
                scenario.defaulter_further,
                when=lambda values: bool(values["defaulter"]),
                hint="Only a basic clearing member has one",
            ),
        ]
    if view.simulation.stored.declared:
        hint = "Against the default that was declared last"
        fields.append(
            Choice("timing", "It comes", view.simulation.what_if.timing, options=TIMINGS, hint=hint)
        )
    early = {None: "as usual"} | {step: f"before step {step}" for step in reversed(EARLY_SSITG_STEPS)}
    fields += [
        money_field(
            "non_default_loss", "From no default", scenario.non_default_loss, hint="Only the SSITG covers it"
        ),
        Choice("ssitg_before", "Use the SSITG", scenario.ssitg_before, options=early),
    ]
    shell.open(WhatIfDialog(view, "What if", fields, build))


@fund_action("try-rank", "r", "Try a member at another rank", label="rank", rank=22)
def try_rank(shell: Shell, view: Tab) -> None:
    require_fund(view)
    shell.open(
        WhatIfDialog(
            view,
            "What if the rank were",
            rank_fields(view),
            lambda values: view.simulation.with_rank(RankChange(**values)),
        )
    )


@action(
    "try-defaulter",
    "d",
    "Try this member as the next defaulter",
    label="defaults",
    on=PayersView,
    shown=is_house,
    rank=23,
)
def try_defaulter(view: PayersView, row: Payer) -> None:
    if view.member(row) is None:
        raise Invalid("no_member", "Only a member can default.")
    _use(
        view,
        view.simulation.with_scenario("later", defaulter=row.payer, defaulter_further=0, simultaneous=[]),
    )


@fund_action("more-loss", "+ =", "Try a larger loss", label="more", rank=21)
def more_loss(view: Tab) -> None:
    _move_loss(view, 1)


@fund_action("less-loss", "-", "Try a smaller loss", label="less", rank=21)
def less_loss(view: Tab) -> None:
    _move_loss(view, -1)


def _move_loss(view: Tab, direction: int) -> None:
    """Change the loss by a round amount, split over the groups like the present loss, or else by margin."""
    require_fund(view)
    calculation = view.simulation.calculation
    defaults = view.simulation.scenario.defaults
    losses = {
        (each.defaulter or "", group): to_cents(loss)
        for each in defaults
        for group, loss in each.losses.items()
    }
    by_margin = {
        (defaults[0].defaulter or "", group): weight
        for group, weight in margin_weights(calculation.fund).items()
    }
    size = to_cents(
        sum((each.amount for each in calculation.fund.contributions), calculation.fund.parameters.dedicated)
    )
    notch = max(100, round(size // _NOTCHES, 1 - len(str(size // _NOTCHES))))
    loss = sum(losses.values())
    notches = loss // notch + 1 if direction > 0 else max(0, (loss - 1) // notch)
    shares = apportion(notches * notch, losses if loss else by_margin)

    def resized(default: Default) -> Default:
        own = {
            group: part
            for (name, group), part in shares.items()
            if part and name == (default.defaulter or "")
        }
        return default.model_copy(update={"losses": as_amounts(own)})

    _use(
        view,
        view.simulation.with_scenario(
            **dict(view.simulation.scenario.with_defaults([*map(resized, defaults)]))
        ),
    )


@action(
    "drop-what-if",
    "x",
    "Go back to what is stored",
    label="undo",
    on=FundTab,
    shown=lambda shell: isinstance(shell.view, FundTab) and shell.view.simulation.is_what_if,
    rank=24,
)
def drop_what_if(view: Tab) -> None:
    _use(view, WhatIf())
