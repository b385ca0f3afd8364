"""Who pays what, with each member's answers."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from console.panes.default import fund_text as text
from console.panes.default.fund_tab import FundTab
from console.panes.default.fund_text import CURRENCY, figure
from domain.base import HOUSE
from domain.default.fund import OTHERS, Contribution, Rank
from domain.default.layers import ASSESSMENT_LAYERS
from domain.default.series import paid_from
from domain.default.shares import from_cents
from domain.money import money
from widgets.columns import Column
from widgets.details import Block, Grid, Heading, Pair
from widgets.text import Span, Text


class Payer(NamedTuple):
    payer: str
    standing: str
    holds: Decimal
    pays: Decimal
    assessed: Decimal
    contributions: Sequence[Contribution]


_STANDING_TONES = {
    "defaulter": "bad strong",
    Rank.JUNIORISED: "warn",
    Rank.AGENT: "warn",
    Rank.SENIORISED: "good",
}


class PayersView(FundTab[Payer]):
    title = "Payers"
    details_beside_from = 140
    columns: Sequence[Column[Payer]] = [
        Column("Payer", lambda row: Span(text.payer_name(row.payer), "strong"), 6),
        Column(
            "Rank",
            lambda row: Span(row.standing, _STANDING_TONES.get(row.standing.removeprefix("part "), "muted")),
            15,
            drop=1,
        ),
        Column(
            f"Holds {CURRENCY}",
            lambda row: figure(row.holds),
            14,
            "right",
            drop=2,
            value=lambda row: row.holds,
            name="holds",
        ),
        Column(
            f"Pays {CURRENCY}",
            lambda row: figure(row.pays),
            14,
            "right",
            value=lambda row: row.pays,
            name="pays",
        ),
        Column(
            "Of it assessed",
            lambda row: figure(row.assessed),
            14,
            "right",
            drop=3,
            value=lambda row: row.assessed,
            name="assessed",
        ),
    ]

    def key(self, row: Payer) -> str:
        return row.payer

    def member(self, row: Payer) -> str | None:
        return None if row.payer in (HOUSE, OTHERS) else row.payer

    def rows(self) -> Sequence[Payer]:
        calculation = self.simulation.calculation
        held = defaultdict(list)
        for each in calculation.fund.contributions:
            held[each.member].append(each)
        house, assessed = calculation.fund.parameters, paid_from(calculation.waterfall, ASSESSMENT_LAYERS)
        payers = [
            Payer(
                payer,
                self._standing(payer, held[payer]),
                sum(
                    (each.amount for each in held[payer]),
                    house.dedicated + house.ssitg if payer == HOUSE else Decimal(0),
                ),
                pays,
                from_cents(assessed[payer]),
                sorted(held[payer], key=lambda each: (each.group, each.rank)),
            )
            for payer, pays in calculation.waterfall.by_payer.items()
        ]
        return sorted(payers, key=lambda row: (row.payer != self.shell.state.me.organisation, -row.pays))

    def _standing(self, payer: str, held: Sequence[Contribution]) -> str:
        ranks = {each.rank for each in held}
        if payer in self.simulation.calculation.series.defaulters:
            return "defaulter"
        if payer in (HOUSE, OTHERS):
            return ""
        unusual = min(ranks - {Rank.STANDARD}, default=Rank.STANDARD)
        return unusual.value if len(ranks) == 1 else f"part {unusual}"

    def details_title(self, row: Payer) -> Text:
        return text.payer_name(row.payer)

    def details(self, row: Payer) -> Sequence[Block]:
        calculation = self.simulation.calculation
        answers = calculation.answers(row.payer)
        blocks: list[Block] = (
            [*text.answer_pairs(answers)] if answers else [Pair("Pays", money(row.pays, CURRENCY))]
        )
        if refunded := calculation.refunded.get(row.payer):
            blocks.append(Pair("Refunded", Span(money(refunded, CURRENCY), "good")))
        if row.contributions:
            alone = answers.by_group if answers else {}
            grid: list[list[Text]] = [
                [each.group, each.rank.value, figure(each.amount)]
                + (
                    [
                        text.threshold(alone[each.group].touched_above),
                        text.threshold(alone[each.group].assessed_above),
                    ]
                    if alone
                    else []
                )
                for each in row.contributions
            ]
            header = ["Group", "Rank", CURRENCY, *(["Alone: touched", "assessed"] if alone else [])]
            blocks += ["", Grid(grid, "llrrr", header)]
        paid = [
            (step, step.by_payer[row.payer])
            for step in calculation.waterfall.steps
            if row.payer in step.by_payer
        ]
        if paid:
            blocks += [
                Heading("By step"),
                Grid([[text.step_title(step), f"{part:,}"] for step, part in paid], "lr"),
            ]
        return blocks
