"""Adds up the waterfalls of several rounds, so that they read as one."""

from collections.abc import Sequence
from decimal import Decimal

from domain.default.layers import DEFAULTER_LAYERS
from domain.default.shares import added, total_of
from domain.default.waterfall import LayerResult, StepResult, Waterfall


def summed(results: Sequence[Waterfall]) -> Waterfall:
    """The steps are in the last round's order."""
    uncovered_by_group = added(each.uncovered_by_group for each in results)
    open_loss = total_of(uncovered_by_group.values()) + total_of(
        step.total for each in results for step in each.steps
    )
    steps = []
    for last in results[-1].steps:
        parts = [step for each in results for step in each.steps if step.step == last.step]
        open_loss -= total_of(each.total for each in parts)
        steps.append(_summed_step(parts, open_loss))
    return Waterfall.model_construct(
        loss=total_of(each.loss for each in results),
        steps=steps,
        layers=[_summed_layer(parts) for parts in zip(*(each.layers for each in results), strict=True)],
        by_payer=added(each.by_payer for each in results),
        uncovered=total_of(each.uncovered for each in results),
        uncovered_by_group=uncovered_by_group,
        non_default_covered=total_of(each.non_default_covered for each in results),
    )


def _summed_step(parts: Sequence[StepResult], open_after: Decimal) -> StepResult:
    last, total = parts[-1], total_of(each.total for each in parts)
    groups = dict.fromkeys(group for each in parts for group in each.by_group_and_payer)
    sums = {
        "total": total,
        "by_group": added(each.by_group for each in parts),
        "by_payer": added(each.by_payer for each in parts),
        "by_group_and_payer": {
            group: added(each.by_group_and_payer.get(group, {}) for each in parts) for group in groups
        },
        "available": total + last.available - last.total,
        "open_after": open_after,
    }
    return last.model_copy(update=sums)


def _summed_layer(parts: Sequence[LayerResult]) -> LayerResult:
    layer, used = parts[0].layer, total_of(each.used for each in parts)
    left = total_of(each.left for each in parts) if layer in DEFAULTER_LAYERS else parts[-1].left
    return LayerResult(layer=layer, size=used + left, used=used, left=left)
