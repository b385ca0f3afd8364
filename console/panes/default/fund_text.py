"""A waterfall in words and bars."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from console.panes.default.simulation import Calculation
from console.wording import NOTHING, amount
from domain.default.fund import OTHERS
from domain.default.layers import ASSESSMENT_LAYERS, CONTRIBUTION_LAYERS, LAYER_NAMES, Layer, step_name
from domain.default.questions import Answers
from domain.default.series import Series
from domain.default.waterfall import LayerResult, StepResult
from domain.money import money
from widgets.details import Block, Drawing, Grid, Heading, Pair
from widgets.gauge import gauge
from widgets.text import Line, Span, Text, fit, joined

CURRENCY = "EUR"

_KINDS: Mapping[str, Sequence[Layer]] = {
    "Defaulter": (Layer.DEFAULTER, Layer.DEFAULTER_FURTHER),
    "House": (Layer.DEDICATED, Layer.SSITG),
    "Contributions": CONTRIBUTION_LAYERS,
    "Steps 15, 16": ASSESSMENT_LAYERS,
}


def figure(value: Decimal | None) -> Text:
    """An amount without its currency, for a column whose title names it."""
    return Span("0", "faint") if value == 0 else amount(value)


def payer_name(payer: str) -> str:
    return "Others" if payer == OTHERS else payer


def bar(layer: LayerResult, width: int) -> Text:
    tone = (
        "bad"
        if layer.layer in ASSESSMENT_LAYERS
        else "warn"
        if layer.layer in CONTRIBUTION_LAYERS
        else "accent"
    )
    return gauge(float(layer.used / layer.size), width, tone) if layer.size else fit(NOTHING, width)


def who_defaults(series: Series) -> Text:
    """`A and B, then C default`."""
    rounds = (" and ".join(each.scenario.defaulters) for each in series.rounds)
    return [
        Span(", then ".join(filter(None, rounds)), "strong"),
        " default" + "s" * (len(series.defaulters) == 1),
    ]


def uncovered(calculation: Calculation) -> Text:
    rest = calculation.waterfall.uncovered
    return Span(f"UNCOVERED {money(rest, CURRENCY)}", "bad strong") if rest else Span("all covered", "good")


def threshold(loss: Decimal | None) -> Text:
    return Span("never", "good") if loss is None else amount(loss, CURRENCY)


def answer_pairs(answers: Answers) -> list[Pair]:
    assessed = Span(f", {money(round(answers.assessed))} assessed" if answers.assessed else "", "bad")
    return [
        Pair("Pays", [amount(answers.pays, CURRENCY, "strong"), assessed]),
        Pair("Touched above", threshold(answers.touched_above)),
        Pair("Not bidding", ["costs ", amount(answers.cost_of_not_bidding, CURRENCY)]),
        Pair("Assessed above", threshold(answers.assessed_above)),
    ]


def answer_lines(answers: Answers, width: int) -> list[Line]:
    """The four answers side by side, on one line or two."""
    parts = [[Span(f"{pair.label} ", "muted"), pair.value] for pair in answer_pairs(answers)]
    if width >= 150:
        return [joined(parts, "    ")]
    half = min(width // 2, 46)
    return [fit(parts[first], half) + fit(parts[first + 1], width - half) for first in (0, 2)]


def summary(calculation: Calculation, member: str) -> list[Block]:
    """The outcome in few lines, for a dialog that redraws as the operator types."""
    result, answers = calculation.waterfall, calculation.answers(member)

    def bars(width: int) -> list[Text]:
        reached = [layer for layer in result.layers if layer.used]
        return [
            [
                fit(LAYER_NAMES[layer.layer], 25),
                bar(layer, max(4, width - 44)),
                fit(amount(layer.used, CURRENCY), 19, "right"),
            ]
            for layer in reached
        ]

    pays = [f"{member} pays ", amount(answers.pays, CURRENCY, "strong")] if answers else ""
    several = [who_defaults(calculation.series)] if len(calculation.series.defaulters) > 1 else []
    return [
        *several,
        joined([["Loss ", amount(result.loss, CURRENCY)], uncovered(calculation), pays], " · "),
        Drawing(bars),
    ]


def by_group(calculation: Calculation) -> Grid:
    """Each group's loss, and the kind of resources that covered it."""
    result = calculation.waterfall
    kinds = {
        name: layers
        for name, layers in _KINDS.items()
        if calculation.series.defaulters or name != "Defaulter"
    }

    def row(group: str) -> list[Text]:
        rest = result.uncovered_by_group[group]
        covered = (
            sum((step.by_group[group] for step in result.steps if step.layer in layers), Decimal(0))
            for layers in kinds.values()
        )
        loss = figure(calculation.losses.get(group, Decimal(0)))
        return [group, loss, amount(rest, tone="bad strong") if rest else figure(rest), *map(figure, covered)]

    header = ["Group", f"Loss {CURRENCY}", "Uncovered", *kinds]
    return Grid([row(group) for group in result.uncovered_by_group], "lrrrrrr", header)


def step_summary(step: StepResult) -> list[Block]:
    kind = "spill-over" if step.spill_over else "by segment"
    blocks: list[Block] = [
        Pair(f"Step {step.step}", [amount(step.total, CURRENCY, "strong"), Span(f" {kind}", "muted")])
    ]
    if step.total:
        shares = (
            f"{group} {money(round(part))}".replace(" ", "\xa0")
            for group, part in step.by_group.items()
            if part
        )
        blocks.append(Pair("", Span(" · ".join(shares), "muted")))
    return blocks


def step_title(step: StepResult) -> str:
    return f"Step {step.step} · {step_name(step.layer, step.spill_over)}"


def step_in_full(step: StepResult) -> list[Block]:
    """One step of the waterfall, with amounts to the cent."""
    blocks: list[Block] = [
        Pair("Available", money(step.available, CURRENCY)),
        Pair("Used", Span(money(step.total, CURRENCY), "strong")),
        Pair("Loss left", money(step.open_after, CURRENCY)),
    ]
    if not step.total:
        return blocks
    if step.spill_over:
        return [
            *blocks,
            "",
            _amounts("Covers", step.by_group),
            "",
            _amounts("Paid from the pool by", step.by_payer),
        ]
    rows: list[Sequence[Text]] = []
    for group, payers in step.by_group_and_payer.items():
        rows.append([Span(group, "strong"), "", Span(f"{step.by_group[group]:,}", "strong")])
        rows += [["", payer_name(payer), f"{paid:,}"] for payer, paid in _largest_first(payers)]
    blocks += ["", Grid(rows, "llr", ["Group", "Payer", CURRENCY])]
    return (
        [*blocks, Heading("In all groups"), _amounts("Payer", step.by_payer)]
        if len(step.by_group_and_payer) > 1
        else blocks
    )


def _amounts(title: str, amounts: Mapping[str, Decimal]) -> Grid:
    return Grid(
        [[payer_name(name), f"{each:,}"] for name, each in _largest_first(amounts)], "lr", [title, CURRENCY]
    )


def _largest_first(amounts: Mapping[str, Decimal]) -> list[tuple[str, Decimal]]:
    return sorted((item for item in amounts.items() if item[1]), key=lambda item: -item[1])
