"""Restricts the default fund to what one clearing member may know.

The member's what-ifs run on this restricted fund, never on the real one. So no series of what-ifs can
reveal more than these totals do.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from domain.default.fund import OTHERS, Contribution, Default, Fund, Rank, Scenario, relevant_groups
from domain.default.series import Round, Series
from domain.default.shares import added, apportion, as_amounts, to_cents
from domain.default.waterfall import Waterfall

# A total over fewer other members than this would reveal one member's contribution.
MIN_RIVALS = 2


def disclose(series: Series, member: str) -> tuple[Series, bool]:
    """The member's rows with the others pooled, the losses with no rival named, and whether that is exact."""
    hidden = set(series.defaulters) - {member}
    fund, exact = _pooled(series.fund, member, hidden)
    *earlier, last = (
        Round(
            scenario=_after_the_rivals(each.scenario, result, hidden),
            fund=each.fund and _pooled(each.fund, member, hidden)[0],
        )
        for each, result in zip(series.rounds, series.results, strict=True)
    )
    shares_round = bool(hidden) and member in series.defaulters
    same_auctions = relevant_groups(fund, last.scenario) == relevant_groups(series.fund, series.scenario)
    return Series(fund, last.scenario, earlier), exact and same_auctions and not earlier and not shares_round


def _pooled(fund: Fund, member: str, hidden: set[str]) -> tuple[Fund, bool]:
    rivals = defaultdict(list)
    for each in fund.contributions:
        if each.amount and each.member != member and each.member not in hidden:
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
    return fund.model_copy(update={"contributions": shown}), exact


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


def _after_the_rivals(scenario: Scenario, result: Waterfall, hidden: set[str]) -> Scenario:
    """Deducts what defaulting rivals paid from their losses, since it would reveal their contributions."""
    if not hidden.intersection(scenario.defaulters):
        return scenario
    own = [each for each in scenario.defaults if each.defaulter and each.defaulter not in hidden]
    rivals = added(each.losses for each in scenario.defaults if each not in own)
    losses = {group: to_cents(loss) for group, loss in rivals.items()}
    for step in result.steps:
        paid = sum(to_cents(amount) for payer, amount in step.by_payer.items() if payer in hidden)
        covered = {group: to_cents(amount) for group, amount in step.by_group.items()}
        for group, cents in apportion(paid, covered).items():
            if group in losses:
                losses[group] = max(0, losses[group] - cents)
    return scenario.with_defaults([*own, Default(losses=as_amounts(losses))])
