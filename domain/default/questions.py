"""A surviving clearing member's exposure: what it pays, and from which loss on."""

from collections.abc import Sequence
from decimal import Decimal

from domain.base import MAX_MONEY, Model, Total
from domain.default.cover import SHARED, ByDefaulter, cover, losses_in_cents, segment_sizes
from domain.default.fund import MAX_GROUPS, OTHERS, Rank, relevant_groups
from domain.default.layers import (
    ASSESSMENT_LAYERS,
    CONTRIBUTION_LAYERS,
    Layer,
    Step,
    margin_weights,
    step_order,
)
from domain.default.resources import resources
from domain.default.series import Series, paid_from
from domain.default.shares import apportion, from_cents, total_of
from domain.default.waterfall import run_waterfall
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


def answer(series: Series, member: str) -> Answers:
    """What it pays is summed over all rounds. The other answers are about the last."""
    fund, scenario = series.fund, series.scenario
    if member == OTHERS or member not in fund.members():
        raise NotFound("no_contribution", f"No contribution of {member} was found.", field="member")
    if member in series.defaulters:
        raise Invalid("is_defaulter", f"{member} is the defaulter. Ask about a survivor.", field="member")
    own = [each for each in fund.contributions if each.member == member]
    pays, in_last_round = series.total.by_payer[member], series.results[-1].by_payer[member]

    def pays_at(rank: Rank, groups: set[str]) -> Decimal:
        if not groups:
            return pays
        result = run_waterfall(fund.after_auction(member, rank, groups), scenario, series.used)
        return pays - in_last_round + result.by_payer[member]

    if_bidding = pays_at(Rank.STANDARD, {each.group for each in own if each.rank is Rank.JUNIORISED})
    if_not_bidding = pays_at(Rank.JUNIORISED, relevant_groups(fund, scenario))
    exposure = _Exposure(series, member)
    return Answers(
        member=member,
        contribution=total_of(each.amount for each in own),
        pays=pays,
        from_contribution=from_cents(paid_from(series.total, CONTRIBUTION_LAYERS)[member]),
        assessed=from_cents(paid_from(series.total, ASSESSMENT_LAYERS)[member]),
        touched_above=exposure.threshold(CONTRIBUTION_LAYERS),
        assessed_above=exposure.threshold(ASSESSMENT_LAYERS),
        by_group={
            group: Thresholds(
                touched_above=exposure.threshold_in(CONTRIBUTION_LAYERS, group),
                assessed_above=exposure.threshold_in(ASSESSMENT_LAYERS, group),
            )
            for group in sorted(fund.margins())
        },
        pays_if_bidding=if_bidding,
        pays_if_not_bidding=if_not_bidding,
        cost_of_not_bidding=if_not_bidding - if_bidding,
    )


class _Exposure:
    """Finds the loss at which the waterfall first draws on a segment that the member has a part in."""

    def __init__(self, series: Series, member: str) -> None:
        fund, scenario = series.fund, series.scenario
        layers = resources(fund, scenario, series.used)
        self.steps = step_order(scenario.ssitg_before)
        self.sizes = segment_sizes(layers)
        self.held_in = {
            layer: {group for group, holders in segments.items() if holders.get(member)}
            for layer, segments in layers.items()
        }
        self.beyond_all = (
            sum(sum(each.values()) for owners in self.sizes.values() for each in owners.values()) + 1
        )
        self.first = scenario.defaulter or SHARED
        losses = (
            losses_in_cents(fund, scenario)
            if any(scenario.all_losses.values())
            else {self.first: margin_weights(fund)}
        )
        # How a total loss is spread over defaulters and groups.
        self.shape = {
            (owner, group): cents for owner, each in losses.items() for group, cents in each.items() if cents
        }

    def threshold_in(self, layers: Sequence[Layer], group: str) -> Decimal | None:
        """For the first defaulter's loss in one group, it is the sum that the earlier steps can cover."""
        cushion = 0
        for step, covered in cover(self.steps, self.sizes, {self.first: {group: self.beyond_all}}):
            if self._draws(step, covered, layers):
                return from_cents(cushion)
            cushion += sum(each[group] for each in covered.values())
        return None

    def threshold(self, layers: Sequence[Layer]) -> Decimal | None:
        groups = {group for _, group in self.shape}

        def reached(loss: int) -> bool:
            losses = {owner: dict.fromkeys(groups, 0) for owner, _ in self.shape}
            for (owner, group), cents in apportion(loss, self.shape).items():
                losses[owner][group] = cents
            return any(self._draws(*each, layers) for each in cover(self.steps, self.sizes, losses))

        # At this loss even the group with the smallest share of it has used up everything.
        safe, hit = 0, self.beyond_all * (sum(self.shape.values()) // min(self.shape.values()) + 1)
        hit = min(hit, _LARGEST_LOSS)
        if not reached(hit):
            return None
        while hit - safe > 1:
            middle = (safe + hit) // 2
            safe, hit = (safe, middle) if reached(middle) else (middle, hit)
        return from_cents(safe)

    def _draws(self, step: Step, covered: ByDefaulter, layers: Sequence[Layer]) -> bool:
        if step.layer not in layers:
            return False
        # A spill-over draws on the member if it holds any segment, since an earlier step would have matched.
        held = self.held_in[step.layer]
        return any(
            cents and (bool(held) if step.spills else group in held)
            for group, cents in covered[SHARED].items()
        )
