"""How much each step covers in each group. This needs only the segments' sizes, not their holders."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from domain.default.fund import Fund, Scenario
from domain.default.layers import DEFAULTER_LAYERS, Layer, Segments, Step
from domain.default.shares import Cents, added, apportion, to_cents

# Stands for a loss with no defaulter, and for resources that serve all defaulters together.
SHARED = ""

# Cents by defaulter and then by group.
ByDefaulter = dict[str, Cents]


def losses_in_cents(fund: Fund, scenario: Scenario) -> ByDefaulter:
    losses: ByDefaulter = {}
    for each in scenario.defaults:
        own = losses.setdefault(each.defaulter or SHARED, dict.fromkeys(sorted(fund.margins()), 0))
        for group, loss in each.losses.items():
            own[group] += to_cents(loss)
    return losses


def segment_sizes(layers: Mapping[Layer, Segments]) -> dict[Layer, ByDefaulter]:
    sizes: dict[Layer, ByDefaulter] = {layer: {} for layer in layers}
    for layer, segments in layers.items():
        for group, holders in segments.items():
            owners = holders if layer in DEFAULTER_LAYERS else {SHARED: sum(holders.values())}
            for owner, cents in owners.items():
                sizes[layer].setdefault(owner, {})[group] = cents
    return sizes


def cover(
    steps: Sequence[Step], sizes: Mapping[Layer, ByDefaulter], losses: ByDefaulter
) -> Iterator[tuple[Step, ByDefaulter]]:
    """Steps 1 to 4 cover each defaulter's own loss. The others cover the sum, under the name `SHARED`."""
    open_losses = {owner: dict(each) for owner, each in losses.items()}
    spent: Counter[tuple[Layer, str]] = Counter()

    def draw(step: Step, owner: str, owed: Cents) -> Cents:
        segments = sizes[step.layer].get(owner, {})
        if step.spills:
            pool = sum(segments.values()) - spent[step.layer, owner]
            covered = apportion(min(pool, sum(owed.values())), owed)
        else:
            covered = {group: min(loss, segments.get(group, 0)) for group, loss in owed.items()}
        spent[step.layer, owner] += sum(covered.values())
        for group, cents in covered.items():
            owed[group] -= cents
        return covered

    last_own_step = max(index for index, step in enumerate(steps) if step.layer in DEFAULTER_LAYERS)
    for step in steps[: last_own_step + 1]:
        if step.layer in DEFAULTER_LAYERS:
            yield step, {owner: draw(step, owner, owed) for owner, owed in open_losses.items()}
            continue
        # The SSITG has been moved this far ahead. It lowers the defaulters' losses pro rata.
        covered = draw(step, SHARED, added(open_losses.values()))
        for group, cents in covered.items():
            shares = apportion(cents, {owner: owed[group] for owner, owed in open_losses.items()})
            for owner, share in shares.items():
                open_losses[owner][group] -= share
        yield step, {SHARED: covered}
    remaining = added(open_losses.values())
    for step in steps[last_own_step + 1 :]:
        yield step, {SHARED: draw(step, SHARED, remaining)}
