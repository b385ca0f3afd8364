"""The waterfall's layers as bars, and each step in full."""

from collections.abc import Sequence
from decimal import Decimal

from console.panes.default import fund_text as text
from console.panes.default.fund_tab import FundTab
from console.panes.default.fund_text import CURRENCY, figure
from console.shell.shell import Shell
from console.shell.viewer import Viewer
from console.wording import amount
from domain.default.layers import ASSESSMENT_LAYERS, DEFAULTER_LAYERS, LAYER_NAMES, STEPS, Layer
from domain.default.views import ESTIMATE
from domain.default.waterfall import LayerResult, StepResult
from domain.money import money
from widgets.columns import Column
from widgets.details import Block, Pair, lay_out
from widgets.status_bar import Hint
from widgets.text import Line, Span, Text, fit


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
        return sorted(self.simulation.calculation.waterfall.layers, key=self._first_step)

    def _first_step(self, row: LayerResult) -> int:
        return [step.layer for step in self.simulation.calculation.waterfall.steps].index(row.layer)

    def draw(self, width: int, height: int) -> list[Line]:
        withheld = (
            ()
            if self.shell.state.me.is_house or self.simulation.calculation.series.defaulters
            else DEFAULTER_LAYERS
        )
        if (layout := (max(9, min(60, width - 66)), withheld)) != self._layout:
            self._layout, self.table.columns = layout, _layer_columns(*layout)
        lines = super().draw(width, height)
        if self.table.total and height - len(lines) > 3:
            groups = lay_out(["", text.by_group(self.simulation.calculation)], width - 3)
            lines += [fit(["  ", line], width) for line in groups]
        return lines

    def details_title(self, row: LayerResult) -> Text:
        return LAYER_NAMES[row.layer]

    def details(self, row: LayerResult) -> Sequence[Block]:
        calculation = self.simulation.calculation
        if row.layer in DEFAULTER_LAYERS and not calculation.series.defaulters:
            why = (
                "No defaulter is named"
                if self.shell.state.me.is_house
                else "A rival's contribution is not shown"
            )
            return [Span(f"{why}, so the loss counts as what is left after this layer.", "muted")]
        blocks = [
            block
            for step in calculation.waterfall.steps
            if step.layer is row.layer
            for block in text.step_summary(step)
        ]
        if row.layer is Layer.SSITG and calculation.waterfall.non_default_covered:
            blocks.append(
                Pair("No default", amount(calculation.waterfall.non_default_covered, CURRENCY, "strong"))
            )
        if row.layer in ASSESSMENT_LAYERS:
            parameters = calculation.fund.parameters
            cap = f"Up to {parameters.assessment_multiple.normalize():f} times each contribution"
            house = f", and {money(parameters.further_dedicated, CURRENCY)} of the house's"
            blocks.append(
                Span(f"{cap}{house if row.layer is Layer.OTHER_ASSESSMENTS else ''}. No spill-over.", "muted")
            )
        return blocks if self.simulation.stored.exact else [*blocks, Span(ESTIMATE, "warn")]

    def open_row(self, row: LayerResult) -> None:
        self.shell.open(
            StepViewer(self.shell, self.simulation.calculation.waterfall.steps, self._first_step(row))
        )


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
