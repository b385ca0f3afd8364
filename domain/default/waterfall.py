"""Runs the waterfall: first how much each step covers in each group, then who is charged for it."""

from decimal import Decimal

from domain.base import HOUSE, Model, Total
from domain.default.cover import ByDefaulter, cover, losses_in_cents, segment_sizes
from domain.default.fund import Fund, Scenario, check_defaults
from domain.default.layers import DEFAULTER_LAYERS, Layer, Segments, Step, step_order
from domain.default.resources import NOTHING_USED, Used, resources, ssitg_for_other_losses
from domain.default.shares import Cents, added, apportion, as_amounts, from_cents, to_cents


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


def run_waterfall(fund: Fund, scenario: Scenario, used: Used = NOTHING_USED) -> Waterfall:
    check_defaults(fund, scenario.defaults, used.defaulters)
    layers = resources(fund, scenario, used)
    left = {layer: added(segments.values()) for layer, segments in layers.items()}
    layer_sizes = {layer: sum(holdings.values()) for layer, holdings in left.items()}
    losses = losses_in_cents(fund, scenario)
    open_losses = added(losses.values())
    other_loss = to_cents(scenario.non_default_loss)
    other_covered = ssitg_for_other_losses(fund, scenario, used)
    loss = sum(open_losses.values()) + other_loss
    paid = dict.fromkeys(fund.members(), 0) | {HOUSE: other_covered}

    steps = []
    for step, parts in cover(step_order(scenario.ssitg_before), segment_sizes(layers), losses):
        covered, holdings = added(parts.values()), left[step.layer]
        available = sum(holdings.values())
        charges, by_group_and_payer = _charge(step, parts, layers[step.layer], holdings)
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
                by_group=as_amounts(covered),
                by_payer=_payments(charges),
                by_group_and_payer={group: _payments(each) for group, each in by_group_and_payer.items()},
                available=from_cents(available),
                open_after=from_cents(sum(open_losses.values())),
            )
        )

    layer_sizes[Layer.SSITG] += other_covered
    return Waterfall.model_construct(
        loss=from_cents(loss),
        steps=steps,
        layers=[_layer_result(layer, size, sum(left[layer].values())) for layer, size in layer_sizes.items()],
        by_payer=as_amounts(paid),
        uncovered=from_cents(sum(open_losses.values()) + other_loss - other_covered),
        uncovered_by_group=as_amounts(open_losses),
        non_default_covered=from_cents(other_covered),
    )


def _charge(step: Step, parts: ByDefaulter, segments: Segments, holdings: Cents) -> tuple[Cents, Segments]:
    covered = {group: cents for group, cents in added(parts.values()).items() if cents}
    if step.layer in DEFAULTER_LAYERS:
        by_group = {
            group: {owner: each[group] for owner, each in parts.items() if each[group]} for group in covered
        }
        return added(by_group.values()), {} if step.spills else by_group
    if step.spills:
        return apportion(sum(covered.values()), holdings), {}
    by_group = {group: apportion(cents, segments[group]) for group, cents in covered.items()}
    return added(by_group.values()), by_group


def _payments(charges: Cents) -> dict[str, Decimal]:
    return {holder: from_cents(charges[holder]) for holder in sorted(charges) if charges[holder]}


def _layer_result(layer: Layer, size: int, left: int) -> LayerResult:
    return LayerResult(
        layer=layer, size=from_cents(size), used=from_cents(size - left), left=from_cents(left)
    )
