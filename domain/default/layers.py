"""The waterfall's layers of resources, and the sixteen steps that draw on them."""

from enum import StrEnum
from typing import NamedTuple

from domain.default.fund import Fund
from domain.default.shares import Cents, to_cents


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
    Layer.JUNIORISED: "Juniorised and agent",
    Layer.STANDARD: "Standard contributions",
    Layer.SSITG: "House's SSITG",
    Layer.SENIORISED: "Seniorised contributions",
    Layer.JUNIORISED_ASSESSMENTS: "Juniorised assessments",
    Layer.OTHER_ASSESSMENTS: "Assessments and house",
}
DEFAULTER_LAYERS = (Layer.DEFAULTER, Layer.DEFAULTER_FURTHER)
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
