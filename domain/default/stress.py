"""Finds the two members whose joint default would cost the others most."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal

from domain.default.fund import Default, Fund, check_defaults
from domain.default.series import Series
from domain.default.shares import as_amounts, to_cents
from domain.errors import Invalid


def costliest_pair(series: Series, candidates: Sequence[Default]) -> list[Default]:
    """For the last round. Each defaulter covers only its own loss, so the two largest rests cost most."""
    candidates = [each for each in candidates if each.defaulter not in series.used.defaulters]
    if len(candidates) < 2 or not all(each.defaulter for each in candidates):
        raise Invalid("too_few_candidates", "Give the losses of two survivors or more.", field="candidates")
    check_defaults(series.fund, candidates)
    held: Counter[str] = Counter()
    for row in series.fund.contributions:
        held[row.member] += to_cents(row.amount)
    held -= series.used.contributions

    def order(each: Default) -> tuple[int, str]:
        name = each.defaulter or ""
        return held[name] + to_cents(each.defaulter_further - each.loss), name

    return sorted(candidates, key=order)[:2]


def losing_a_multiple(fund: Fund, multiple: Decimal) -> list[Default]:
    """Candidates for want of stress losses: in each group, a member loses a multiple of its contribution."""
    losses: dict[str, Counter[str]] = defaultdict(Counter)
    for row in fund.contributions:
        losses[row.member][row.group] += to_cents(row.amount * multiple)
    return [Default(defaulter=member, losses=as_amounts(cents)) for member, cents in losses.items()]
