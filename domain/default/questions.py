"""A surviving clearing member's exposure: what it pays, and from which loss on."""

from collections.abc import Sequence
from decimal import Decimal

from domain.base import MAX_MONEY, Model, Total
from domain.default.fund import MAX_GROUPS, OTHERS, Fund, Rank, Scenario
from domain.default.layers import (
    ASSESSMENT_LAYERS,
    CONTRIBUTION_LAYERS,
    Layer,
    Step,
    margin_weights,
    resources,
    step_order,
    totals,
)
from domain.default.shares import Cents, apportion, from_cents
from domain.default.waterfall import Waterfall, cover, losses_in_cents, run_waterfall
from domain.errors import Invalid, NotFound

# In cents. No scenario can name more, so a threshold beyond it is never reached.
_LARGEST_LOSS = MAX_GROUPS * MAX_MONEY * 100


class Thresholds(Model):
    """The largest losses that leave the member's contribution whole, and it unassessed. None is never."""

    touched_above: Total | None
    assessed_above: Total | None


class Answers(Thresholds):
    """The thresholds are total losses spread like the scenario's, and in `by_group` a loss in one group."""

    member: str
    contribution: Total
    pays: Total
    from_contribution: Total
    assessed: Total
    by_group: dict[str, Thresholds]
    pays_if_bidding: Total
    pays_if_not_bidding: Total
    cost_of_not_bidding: Total


def answer(fund: Fund, scenario: Scenario, member: str) -> Answers:
    if member == OTHERS or member not in fund.members():
        raise NotFound("no_contribution", f"No contribution of {member} was found.", field="member")
    if member == scenario.defaulter:
        raise Invalid("is_defaulter", f"{member} is the defaulter. Ask about a survivor.", field="member")
    waterfall = run_waterfall(fund, scenario)
    own = [each for each in fund.contributions if each.member == member]
    bidding = fund
    for group in {each.group for each in own if each.rank is Rank.JUNIORISED}:
        bidding = bidding.reranked(member, Rank.STANDARD, group)
    if_bidding = (waterfall if bidding is fund else run_waterfall(bidding, scenario)).by_payer[member]
    if_not_bidding = run_waterfall(fund.reranked(member, Rank.JUNIORISED), scenario).by_payer[member]

    exposure = _Exposure(fund, scenario, member)
    losses = losses_in_cents(fund, scenario)
    shape = losses if any(losses.values()) else margin_weights(fund)
    return Answers(
        member=member,
        contribution=sum((each.amount for each in own), Decimal(0)),
        pays=waterfall.by_payer[member],
        from_contribution=paid_from(waterfall, CONTRIBUTION_LAYERS, member),
        assessed=paid_from(waterfall, ASSESSMENT_LAYERS, member),
        touched_above=exposure.threshold(CONTRIBUTION_LAYERS, shape),
        assessed_above=exposure.threshold(ASSESSMENT_LAYERS, shape),
        by_group={
            group: Thresholds(
                touched_above=exposure.threshold_in(CONTRIBUTION_LAYERS, group),
                assessed_above=exposure.threshold_in(ASSESSMENT_LAYERS, group),
            )
            for group in losses
        },
        pays_if_bidding=if_bidding,
        pays_if_not_bidding=if_not_bidding,
        cost_of_not_bidding=if_not_bidding - if_bidding,
    )


def paid_from(waterfall: Waterfall, layers: Sequence[Layer], member: str) -> Decimal:
    steps = (step for step in waterfall.steps if step.layer in layers)
    return sum((step.by_payer.get(member, Decimal(0)) for step in steps), from_cents(0))


class _Exposure:
    """Finds the loss at which the waterfall first draws on a segment that the member has a part in."""

    def __init__(self, fund: Fund, scenario: Scenario, member: str) -> None:
        layers = resources(fund, scenario)
        self.steps = step_order(scenario.ssitg_before)
        self.sizes = {layer: totals(segments) for layer, segments in layers.items()}
        self.held_in = {
            layer: {group for group, holders in segments.items() if holders.get(member)}
            for layer, segments in layers.items()
        }
        self.beyond_all = sum(sum(segments.values()) for segments in self.sizes.values()) + 1

    def threshold_in(self, layers: Sequence[Layer], group: str) -> Decimal | None:
        """For a loss in one group, the threshold is the sum that the earlier steps can cover."""
        cushion = 0
        for step, covered in cover(self.steps, self.sizes, {group: self.beyond_all}):
            if self._draws(step, covered, layers):
                return from_cents(cushion)
            cushion += covered[group]
        return None

    def threshold(self, layers: Sequence[Layer], shape: Cents) -> Decimal | None:
        shape = {group: weight for group, weight in shape.items() if weight}

        def reached(loss: int) -> bool:
            steps = cover(self.steps, self.sizes, apportion(loss, shape))
            return any(self._draws(step, covered, layers) for step, covered in steps)

        # At this loss even the group with the smallest share of it has used up everything.
        safe, hit = 0, self.beyond_all * (sum(shape.values()) // min(shape.values()) + 1)
        hit = min(hit, _LARGEST_LOSS)
        if not reached(hit):
            return None
        while hit - safe > 1:
            middle = (safe + hit) // 2
            safe, hit = (safe, middle) if reached(middle) else (middle, hit)
        return from_cents(safe)

    def _draws(self, step: Step, covered: Cents, layers: Sequence[Layer]) -> bool:
        if step.layer not in layers:
            return False
        # A spill-over draws on the member if it holds any segment, since an earlier step would have matched.
        held = self.held_in[step.layer]
        return any(
            cents and (bool(held) if step.spills else group in held) for group, cents in covered.items()
        )
