"""Who holds what in each layer when a default begins, after what earlier defaults have used."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from domain.base import HOUSE
from domain.default.fund import Fund, Rank, Scenario
from domain.default.layers import Layer, Segments, margin_weights
from domain.default.shares import Cents, apportion, to_cents

# One member's cents, by layer and group.
Rows = dict[tuple[Layer, str], int]

_PAID_IN = {
    Rank.JUNIORISED: Layer.JUNIORISED,
    Rank.AGENT: Layer.JUNIORISED,
    Rank.STANDARD: Layer.STANDARD,
    Rank.SENIORISED: Layer.SENIORISED,
}
_ASSESSED_IN = {
    Rank.JUNIORISED: Layer.JUNIORISED_ASSESSMENTS,
    Rank.STANDARD: Layer.OTHER_ASSESSMENTS,
    Rank.SENIORISED: Layer.OTHER_ASSESSMENTS,
}


@dataclass(frozen=True)
class Used:
    """What earlier defaults have taken, in cents. The house's further amount counts as its assessment."""

    defaulters: frozenset[str] = frozenset()
    contributions: Counter[str] = field(default_factory=Counter)
    assessments: Counter[str] = field(default_factory=Counter)
    dedicated: int = 0
    ssitg: int = 0


NOTHING_USED = Used()


def ssitg_for_other_losses(fund: Fund, scenario: Scenario, used: Used) -> int:
    """A loss that comes from no default is taken from the SSITG before the waterfall starts."""
    return min(to_cents(scenario.non_default_loss), max(0, to_cents(fund.parameters.ssitg) - used.ssitg))


def resources(fund: Fund, scenario: Scenario, used: Used) -> dict[Layer, Segments]:
    margins = margin_weights(fund)
    layers: dict[Layer, Segments] = {layer: {group: defaultdict(int) for group in margins} for layer in Layer}

    def split(layer: Layer, holder: str, cents: int, weights: Cents) -> None:
        for group, share in apportion(max(0, cents), weights).items():
            layers[layer][group][holder] += share

    defaulters = set(scenario.defaulters)
    paid_in, assessable = _rows(fund)
    for member in paid_in.keys() - used.defaulters:
        for (layer, group), cents in _left(paid_in[member], used.contributions[member]).items():
            layers[Layer.DEFAULTER if member in defaulters else layer][group][member] += cents
        if member not in defaulters:
            for (layer, group), cents in _left(assessable[member], used.assessments[member]).items():
                layers[layer][group][member] += cents

    for each in scenario.defaults:
        if each.defaulter:
            own: Cents = Counter()
            for (_, group), cents in paid_in[each.defaulter].items():
                own[group] += cents
            weights = own if any(own.values()) else margins
            split(Layer.DEFAULTER_FURTHER, each.defaulter, to_cents(each.defaulter_further), weights)
    house, other = fund.parameters, ssitg_for_other_losses(fund, scenario, used)
    split(Layer.DEDICATED, HOUSE, to_cents(house.dedicated) - used.dedicated, margins)
    split(Layer.SSITG, HOUSE, to_cents(house.ssitg) - used.ssitg - other, margins)
    split(
        Layer.OTHER_ASSESSMENTS, HOUSE, to_cents(house.further_dedicated) - used.assessments[HOUSE], margins
    )
    return layers


def _rows(fund: Fund) -> tuple[dict[str, Rows], dict[str, Rows]]:
    """Each member's contributions, and its room for assessments."""
    paid_in: dict[str, Rows] = defaultdict(lambda: defaultdict(int))
    assessable: dict[str, Rows] = defaultdict(lambda: defaultdict(int))
    percent = to_cents(fund.parameters.assessment_multiple)
    for each in fund.contributions:
        cents = to_cents(each.amount)
        paid_in[each.member][_PAID_IN[each.rank], each.group] += cents
        if each.rank in _ASSESSED_IN:
            assessable[each.member][_ASSESSED_IN[each.rank], each.group] += cents * percent // 100
    return paid_in, assessable


def _left(rows: Rows, taken: int) -> Rows:
    """What a holder has left is split in its first proportions."""
    return apportion(max(0, sum(rows.values()) - taken), rows) if taken else rows
