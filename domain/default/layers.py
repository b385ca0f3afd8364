"""The waterfall's layers of resources, and the sixteen steps that draw on them."""

from collections import defaultdict
from enum import StrEnum
from typing import NamedTuple

from domain.base import HOUSE
from domain.default.fund import Fund, Rank, Scenario
from domain.default.shares import Cents, apportion, to_cents


class Layer(StrEnum):
    DEFAULTER = "defaulter"
    DEFAULTER_FURTHER = "defaulter_further"
    DEDICATED = "dedicated"
    JUNIORISED = "juniorised"
    STANDARD = "standard"
    SSITG = "ssitg"
    SENIORISED = "seniorised"
    JUNIORISED_ASSESSMENTS = "juniorised_assessments"
    OTHER_ASSESSMENTS = "other_assessments"


LAYER_NAMES = {
    Layer.DEFAULTER: "Defaulter's contribution",
    Layer.DEFAULTER_FURTHER: "Defaulter's further",
    Layer.DEDICATED: "House's dedicated amount",
    Layer.JUNIORISED: "Juniorised contributions",
    Layer.STANDARD: "Standard contributions",
    Layer.SSITG: "House's SSITG",
    Layer.SENIORISED: "Seniorised contributions",
    Layer.JUNIORISED_ASSESSMENTS: "Juniorised assessments",
    Layer.OTHER_ASSESSMENTS: "Assessments and house",
}
CONTRIBUTION_LAYERS = (Layer.JUNIORISED, Layer.STANDARD, Layer.SENIORISED)
ASSESSMENT_LAYERS = (Layer.JUNIORISED_ASSESSMENTS, Layer.OTHER_ASSESSMENTS)


class Step(NamedTuple):
    number: int
    layer: Layer
    spills: bool = False


STEPS = (
    Step(1, Layer.DEFAULTER),
    Step(2, Layer.DEFAULTER, spills=True),
    Step(3, Layer.DEFAULTER_FURTHER),
    Step(4, Layer.DEFAULTER_FURTHER, spills=True),
    Step(5, Layer.DEDICATED),
    Step(6, Layer.DEDICATED, spills=True),
    Step(7, Layer.JUNIORISED),
    Step(8, Layer.JUNIORISED, spills=True),
    Step(9, Layer.STANDARD),
    Step(10, Layer.SSITG),
    Step(11, Layer.STANDARD, spills=True),
    Step(12, Layer.SSITG, spills=True),
    Step(13, Layer.SENIORISED),
    Step(14, Layer.SENIORISED, spills=True),
    Step(15, Layer.JUNIORISED_ASSESSMENTS),
    Step(16, Layer.OTHER_ASSESSMENTS),
)

# One layer's cents, by group and then by holder.
Segments = dict[str, Cents]


def step_name(layer: Layer, spills: bool) -> str:
    return f"{LAYER_NAMES[layer]}, spill-over" if spills else LAYER_NAMES[layer]


def step_order(ssitg_before: int | None) -> list[Step]:
    if ssitg_before is None:
        return list(STEPS)
    moved = [step for step in STEPS if step.layer is Layer.SSITG]
    rest = [step for step in STEPS if step.layer is not Layer.SSITG]
    place = [step.number for step in rest].index(ssitg_before)
    return rest[:place] + moved + rest[place:]


def margin_weights(fund: Fund) -> Cents:
    """How the house's amounts are split. With no margin anywhere, the groups count alike."""
    margins = {each.group: to_cents(each.margin) for each in fund.groups}
    return margins if any(margins.values()) else dict.fromkeys(margins, 1)


def ssitg_for_other_losses(fund: Fund, scenario: Scenario) -> int:
    """A loss that comes from no default is taken from the SSITG before the waterfall starts."""
    return to_cents(min(scenario.non_default_loss, fund.parameters.ssitg))


def resources(fund: Fund, scenario: Scenario) -> dict[Layer, Segments]:
    """Who holds what in each segment before any loss is covered."""
    margins = margin_weights(fund)
    layers: dict[Layer, Segments] = {layer: {group: defaultdict(int) for group in margins} for layer in Layer}

    def split(layer: Layer, holder: str, cents: int, weights: Cents) -> None:
        for group, share in apportion(cents, weights).items():
            layers[layer][group][holder] += share

    percent = to_cents(fund.parameters.assessment_multiple)
    for each in fund.contributions:
        cents = to_cents(each.amount)
        if each.member == scenario.defaulter:
            layers[Layer.DEFAULTER][each.group][each.member] += cents
            continue
        layer, assessed_in = _LAYERS_OF_RANK[each.rank]
        layers[layer][each.group][each.member] += cents
        layers[assessed_in][each.group][each.member] += cents * percent // 100

    if scenario.defaulter is not None:
        own = totals(layers[Layer.DEFAULTER])
        further = to_cents(scenario.defaulter_further)
        split(Layer.DEFAULTER_FURTHER, scenario.defaulter, further, own if any(own.values()) else margins)
    house = fund.parameters
    split(Layer.DEDICATED, HOUSE, to_cents(house.dedicated), margins)
    split(Layer.SSITG, HOUSE, to_cents(house.ssitg) - ssitg_for_other_losses(fund, scenario), margins)
    split(Layer.OTHER_ASSESSMENTS, HOUSE, to_cents(house.further_dedicated), margins)
    return layers


def totals(segments: Segments) -> Cents:
    return {group: sum(holders.values()) for group, holders in segments.items()}


_LAYERS_OF_RANK = {
    Rank.JUNIORISED: (Layer.JUNIORISED, Layer.JUNIORISED_ASSESSMENTS),
    Rank.STANDARD: (Layer.STANDARD, Layer.OTHER_ASSESSMENTS),
    Rank.SENIORISED: (Layer.SENIORISED, Layer.OTHER_ASSESSMENTS),
}
