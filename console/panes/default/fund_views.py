"""The waterfall by layer and by payer. Both tabs show the same what-if."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from api_client.default import DefaultApi
from console.dialogs.viewer import Viewer
from console.panes.default import fund_text as text
from console.panes.default.bench import Bench
from console.panes.default.fund_text import CURRENCY, figure
from console.shell.shell import Shell
from console.shell.table_view import ListView
from console.wording import amount, badge
from domain.base import HOUSE
from domain.default.fund import OTHERS, Contribution, Rank
from domain.default.layers import ASSESSMENT_LAYERS, LAYER_NAMES, STEPS, Layer
from domain.default.questions import paid_from
from domain.default.views import ESTIMATE
from domain.default.waterfall import LayerResult, StepResult
from domain.events import Event
from domain.money import money
from domain.rights import Kind
from widgets.columns import Column, Row
from widgets.details import Block, Grid, Heading, Pair, lay_out
from widgets.status_bar import Hint
from widgets.table import select
from widgets.text import Line, Span, Text, fit, joined


class FundTab(ListView[Row]):
    empty = "The house has stored no default fund. It imports one with i."

    def __init__(self, shell: Shell, bench: Bench) -> None:
        super().__init__(shell)
        self.bench = bench

    @property
    def available(self) -> bool:
        return self.shell.state.me.kind is not Kind.NCM

    def rows(self) -> Sequence[Row]:
        raise NotImplementedError

    async def load(self) -> Sequence[Row]:
        self.bench.take(await DefaultApi(self.shell.client).fund())
        return []

    def query_changed(self) -> None:
        """Also called when the what-if has changed."""
        rows = self.rows() if self.bench.stored.fund.groups else []
        self.show(select(rows, self.table.columns, self.table.query))

    def affected_by(self, event: Event) -> bool:
        return event.type.startswith(("default_", "fund_", "contribution_"))

    def draw(self, width: int, height: int) -> list[Line]:
        summary = self._summary(width - 3) if self.bench.stored.fund.groups and height >= 8 else []
        summary += [()] if summary and height > len(summary) + 10 else []
        return [*(fit(["  ", line], width) for line in summary), *super().draw(width, height - len(summary))]

    def _summary(self, width: int) -> list[Line]:
        bench, me = self.bench, self.shell.state.me
        trial = bench.trial
        if bench.is_what_if:
            state = badge("WHAT IF", "warn")
        else:
            state = badge("DECLARED", "bad") if bench.stored.declared else badge("NO DEFAULT", "")
        loss = ["loss ", amount(trial.waterfall.loss, CURRENCY, "strong")]
        if trial.scenario.defaulter:
            story: list[Text] = [[Span(trial.scenario.defaulter, "strong"), " defaults"], loss]
        else:
            story = [[loss, " after the defaulter's own" if any(trial.scenario.losses.values()) else ""]]
        idle = Span(f"{self.shell.keys.hint('what-if')} tries a loss", "muted")
        head = joined(
            [*story, text.uncovered(trial)] if trial.waterfall.loss else [idle], Span(" · ", "faint")
        )
        answers = trial.answers(me.organisation)
        return [(state, Span(" "), *head), *(text.answer_lines(answers, width) if answers else [])]

    def status(self) -> Text:
        stored, early = self.bench.stored, self.bench.trial.scenario.ssitg_before
        bill = ["your bill ", amount(stored.bill.total, CURRENCY, "strong")] if stored.bill else ""
        estimate = "" if stored.exact else Span("the rest are estimates" if bill else "estimates", "warn")
        return joined(
            [super().status(), bill, estimate, f"SSITG before step {early}" if early else ""], " · "
        )


_DEFAULTERS = (Layer.DEFAULTER, Layer.DEFAULTER_FURTHER)


def _layer_columns(bar_width: int, withheld: Sequence[Layer] = ()) -> list[Column[LayerResult]]:
    numbers = {layer: [step.number for step in STEPS if step.layer is layer] for layer in Layer}

    def bar(row: LayerResult) -> Text:
        return Span("not shown", "faint") if row.layer in withheld else text.bar(row, bar_width)

    def figures(title: str, name: str, drop: int = 0) -> Column[LayerResult]:
        def value(row: LayerResult) -> Decimal | None:
            return None if row.layer in withheld else getattr(row, name)

        return Column(
            f"{title} {CURRENCY}", lambda row: figure(value(row)), 13, "right", 0, drop, value, name=name
        )

    def steps(row: LayerResult) -> Text:
        return Span(",".join(map(str, numbers[row.layer])), "muted")

    return [
        Column("Steps", steps, 5, "right", value=lambda row: numbers[row.layer][0]),
        Column("Layer", lambda row: Span(LAYER_NAMES[row.layer], "" if row.size else "faint"), 24),
        Column("", bar, bar_width, drop=2, sortable=False),
        figures("Used", "used"),
        figures("Left", "left", drop=1),
    ]


class LayersView(FundTab[LayerResult]):
    title = "Waterfall"
    columns: Sequence[Column[LayerResult]] = _layer_columns(12)
    details_beside_from = 160
    details_share = 25
    _layout: tuple[int, Sequence[Layer]] = (12, ())

    def key(self, row: LayerResult) -> Layer:
        return row.layer

    def rows(self) -> Sequence[LayerResult]:
        return sorted(self.bench.trial.waterfall.layers, key=self._first_step)

    def _first_step(self, row: LayerResult) -> int:
        return [step.layer for step in self.bench.trial.waterfall.steps].index(row.layer)

    def draw(self, width: int, height: int) -> list[Line]:
        withheld = () if self.shell.state.me.is_house or self.bench.trial.scenario.defaulter else _DEFAULTERS
        if (layout := (max(9, min(60, width - 66)), withheld)) != self._layout:
            self._layout, self.table.columns = layout, _layer_columns(*layout)
        lines = super().draw(width, height)
        if self.table.total and height - len(lines) > 3:
            groups = lay_out(["", text.by_group(self.bench.trial)], width - 3)
            lines += [fit(["  ", line], width) for line in groups]
        return lines

    def details_title(self, row: LayerResult) -> Text:
        return LAYER_NAMES[row.layer]

    def details(self, row: LayerResult) -> Sequence[Block]:
        trial = self.bench.trial
        if row.layer in _DEFAULTERS and not trial.scenario.defaulter:
            why = (
                "No defaulter is named"
                if self.shell.state.me.is_house
                else "A rival's contribution is not shown"
            )
            return [Span(f"{why}, so the loss counts as what is left after this layer.", "muted")]
        blocks = [
            block
            for step in trial.waterfall.steps
            if step.layer is row.layer
            for block in text.step_summary(step)
        ]
        if row.layer is Layer.SSITG and trial.waterfall.non_default_covered:
            blocks.append(Pair("No default", amount(trial.waterfall.non_default_covered, CURRENCY, "strong")))
        if row.layer in ASSESSMENT_LAYERS:
            parameters = trial.fund.parameters
            cap = f"Up to {parameters.assessment_multiple.normalize():f} times each contribution"
            house = f", and {money(parameters.further_dedicated, CURRENCY)} of the house's"
            blocks.append(
                Span(f"{cap}{house if row.layer is Layer.OTHER_ASSESSMENTS else ''}. No spill-over.", "muted")
            )
        return blocks if self.bench.stored.exact else [*blocks, Span(ESTIMATE, "warn")]

    def open_row(self, row: LayerResult) -> None:
        self.shell.open(StepViewer(self.shell, self.bench.trial.waterfall.steps, self._first_step(row)))


class StepViewer(Viewer):
    """One step by group and payer. Left and right go through all sixteen."""

    def __init__(self, shell: Shell, steps: Sequence[StepResult], index: int) -> None:
        super().__init__(shell, text.step_title(steps[index]), text.step_in_full(steps[index]), width=64)
        self._steps, self._index = steps, index

    def press(self, key: str) -> None:
        if move := {"left": -1, "h": -1, "right": 1, "l": 1}.get(key):
            self.shell.close(self)
            self.shell.open(StepViewer(self.shell, self._steps, (self._index + move) % len(self._steps)))
        else:
            super().press(key)

    def hints(self) -> Sequence[Hint]:
        return [("←→", "other steps"), *super().hints()]


class Payer(NamedTuple):
    payer: str
    standing: str
    holds: Decimal
    pays: Decimal
    assessed: Decimal
    contributions: Sequence[Contribution]


_STANDING_TONES = {"defaulter": "bad strong", Rank.JUNIORISED: "warn", Rank.SENIORISED: "good"}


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
        trial = self.bench.trial
        held = defaultdict(list)
        for each in trial.fund.contributions:
            held[each.member].append(each)
        house = trial.fund.parameters
        payers = [
            Payer(
                payer,
                self._standing(payer, held[payer]),
                sum(
                    (each.amount for each in held[payer]),
                    house.dedicated + house.ssitg if payer == HOUSE else Decimal(0),
                ),
                pays,
                paid_from(trial.waterfall, ASSESSMENT_LAYERS, payer),
                sorted(held[payer], key=lambda each: (each.group, each.rank)),
            )
            for payer, pays in trial.waterfall.by_payer.items()
        ]
        return sorted(payers, key=lambda row: (row.payer != self.shell.state.me.organisation, -row.pays))

    def _standing(self, payer: str, held: Sequence[Contribution]) -> str:
        ranks = {each.rank for each in held}
        if payer == self.bench.trial.scenario.defaulter:
            return "defaulter"
        if payer in (HOUSE, OTHERS):
            return ""
        unusual = min(ranks - {Rank.STANDARD}, default=Rank.STANDARD)
        return unusual.value if len(ranks) == 1 else f"part {unusual}"

    def details_title(self, row: Payer) -> Text:
        return text.payer_name(row.payer)

    def details(self, row: Payer) -> Sequence[Block]:
        trial = self.bench.trial
        answers = trial.answers(row.payer)
        blocks: list[Block] = (
            [*text.answer_pairs(answers)] if answers else [Pair("Pays", money(row.pays, CURRENCY))]
        )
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
            (step, step.by_payer[row.payer]) for step in trial.waterfall.steps if row.payer in step.by_payer
        ]
        if paid:
            blocks += [
                Heading("By step"),
                Grid([[text.step_title(step), f"{part:,}"] for step, part in paid], "lr"),
            ]
        return blocks
