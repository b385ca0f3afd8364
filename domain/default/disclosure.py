"""Restricts the default fund to what one clearing member may know.

The member's what-ifs run on this restricted fund, never on the real one. So no series of what-ifs can
reveal more than these totals do.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from domain.default.fund import OTHERS, Contribution, Fund, Rank, Scenario
from domain.default.layers import Layer
from domain.default.waterfall import run_waterfall

# A total over fewer other members than this would reveal one member's contribution.
MIN_RIVALS = 2


def disclose(fund: Fund, scenario: Scenario, member: str) -> tuple[Fund, Scenario, bool]:
    """Returns the member's rows with the others pooled, the scenario, and whether results stay exact."""
    hidden_defaulter = scenario.defaulter if scenario.defaulter != member else None
    rivals = defaultdict(list)
    for each in fund.contributions:
        if each.amount and each.member not in (member, hidden_defaulter):
            rivals[each.group].append(each)
    shown = [each for each in fund.contributions if each.member == member]
    exact = True
    for group, rows in sorted(rivals.items()):
        pools = _pools(rows)
        exact &= bool(pools) and all(each.rank is rank for rank, pool in pools.items() for each in pool)
        shown += [
            Contribution(
                member=OTHERS, group=group, rank=rank, amount=sum((e.amount for e in pool), Decimal(0))
            )
            for rank, pool in sorted(pools.items())
        ]
    if hidden_defaulter is not None:
        scenario = _after_the_defaulter(fund, scenario)
    return fund.model_copy(update={"contributions": shown}), scenario, exact


def _pools(rows: Sequence[Contribution]) -> dict[Rank, list[Contribution]]:
    """One group's rivals by rank. A rank with too few counts as standard; a lone rival is left out."""
    pools: dict[Rank, list[Contribution]] = defaultdict(list)
    for rank in Rank:
        ranked = [each for each in rows if each.rank is rank]
        if ranked:
            pools[rank if _hides_each(ranked) else Rank.STANDARD] += ranked
    if all(_hides_each(pool) for pool in pools.values()):
        return pools
    return {Rank.STANDARD: list(rows)} if _hides_each(rows) else {}


def _hides_each(rows: Sequence[Contribution]) -> bool:
    return len({each.member for each in rows}) >= MIN_RIVALS


def _after_the_defaulter(fund: Fund, scenario: Scenario) -> Scenario:
    """Deducts steps 1 to 4 from the losses, since those steps would reveal the defaulter's contribution."""
    losses = dict(scenario.losses)
    for step in run_waterfall(fund, scenario).steps:
        if step.layer in (Layer.DEFAULTER, Layer.DEFAULTER_FURTHER):
            losses = {group: loss - step.by_group[group] for group, loss in losses.items()}
    return scenario.model_copy(update={"defaulter": None, "defaulter_further": Decimal(0), "losses": losses})
