"""Runs the waterfall: first how much each step covers in each group, then who is charged for it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from domain.base import HOUSE, Model, Total
from domain.default.fund import Fund, Scenario, check_scenario
from domain.default.layers import Layer, Segments, Step, resources, ssitg_for_other_losses, step_order, totals
from domain.default.shares import Cents, apportion, from_cents, to_cents


class StepResult(Model):
    """`by_group` is whose loss was covered. Only a segment step can say who paid in which group."""

    step: int
    layer: Layer
    spill_over: bool
    total: Total
    by_group: dict[str, Total]
    by_payer: dict[str, Total]
    by_group_and_payer: dict[str, dict[str, Total]]
    # What the step could draw on, and the loss still open after it.
    available: Total
    open_after: Total


class LayerResult(Model):
    layer: Layer
    size: Total
    used: Total
    left: Total


class Waterfall(Model):
    """Steps are in the order applied. The payments in `by_payer` plus `uncovered` equal `loss`."""

    loss: Total
    steps: list[StepResult]
    layers: list[LayerResult]
    by_payer: dict[str, Total]
    uncovered: Total
    uncovered_by_group: dict[str, Total]
    # The part of a loss from no default that the SSITG covered. It is in `by_payer`, but in no step.
    non_default_covered: Total


def cover(steps: Iterable[Step], sizes: Mapping[Layer, Cents], losses: Cents) -> Iterator[tuple[Step, Cents]]:
    """What each step covers in each group. It needs only the segments' sizes, not their holders."""
    open_losses = dict(losses)
    spent: dict[Layer, int] = defaultdict(int)
    for step in steps:
        segments = sizes[step.layer]
        if step.spills:
            pool = sum(segments.values()) - spent[step.layer]
            covered = apportion(min(pool, sum(open_losses.values())), open_losses)
        else:
            covered = {group: min(loss, segments[group]) for group, loss in open_losses.items()}
        for group, cents in covered.items():
            open_losses[group] -= cents
            spent[step.layer] += cents
        yield step, covered


def losses_in_cents(fund: Fund, scenario: Scenario) -> Cents:
    return {group: to_cents(scenario.losses.get(group, Decimal(0))) for group in sorted(fund.margins())}


def run_waterfall(fund: Fund, scenario: Scenario) -> Waterfall:
    check_scenario(fund, scenario)
    layers = resources(fund, scenario)
    sizes = {layer: totals(segments) for layer, segments in layers.items()}
    left = {layer: _by_holder(segments) for layer, segments in layers.items()}
    open_losses = losses_in_cents(fund, scenario)
    other_loss = to_cents(scenario.non_default_loss)
    other_covered = ssitg_for_other_losses(fund, scenario)
    loss = sum(open_losses.values()) + other_loss
    paid = dict.fromkeys(fund.members(), 0) | {HOUSE: other_covered}

    steps = []
    for step, covered in cover(step_order(scenario.ssitg_before), sizes, open_losses):
        holdings = left[step.layer]
        available = sum(holdings.values())
        charges, by_group_and_payer = _charge(step, covered, layers[step.layer], holdings)
        for holder, cents in charges.items():
            holdings[holder] -= cents
            paid[holder] += cents
        open_losses = {group: cents - covered[group] for group, cents in open_losses.items()}
        steps.append(
            # Skips validation, which would take longer than computing the amounts.
            StepResult.model_construct(
                step=step.number,
                layer=step.layer,
                spill_over=step.spills,
                total=from_cents(sum(covered.values())),
                by_group=_amounts(covered),
                by_payer=_payments(charges),
                by_group_and_payer={group: _payments(each) for group, each in by_group_and_payer.items()},
                available=from_cents(available),
                open_after=from_cents(sum(open_losses.values())),
            )
        )

    layer_sizes = {layer: sum(sizes[layer].values()) for layer in Layer}
    layer_sizes[Layer.SSITG] += other_covered
    return Waterfall.model_construct(
        loss=from_cents(loss),
        steps=steps,
        layers=[_layer_result(layer, size, sum(left[layer].values())) for layer, size in layer_sizes.items()],
        by_payer=_amounts(paid),
        uncovered=from_cents(sum(open_losses.values()) + other_loss - other_covered),
        uncovered_by_group=_amounts(open_losses),
        non_default_covered=from_cents(other_covered),
    )


def _charge(step: Step, covered: Cents, segments: Segments, holdings: Cents) -> tuple[Cents, Segments]:
    if step.spills:
        return apportion(sum(covered.values()), holdings), {}
    by_group = {group: apportion(cents, segments[group]) for group, cents in covered.items() if cents}
    return _by_holder(by_group), by_group


def _by_holder(segments: Segments) -> Cents:
    sums: Cents = defaultdict(int)
    for holders in segments.values():
        for holder, cents in holders.items():
            sums[holder] += cents
    return sums


def _amounts(cents: Cents) -> dict[str, Decimal]:
    return {name: from_cents(each) for name, each in cents.items()}


def _payments(charges: Cents) -> dict[str, Decimal]:
    return {holder: from_cents(charges[holder]) for holder in sorted(charges) if charges[holder]}


def _layer_result(layer: Layer, size: int, left: int) -> LayerResult:
    return LayerResult(
        layer=layer, size=from_cents(size), used=from_cents(size - left), left=from_cents(left)
    )
