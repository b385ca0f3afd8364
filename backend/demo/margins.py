"""Believable limits and margin figures. A figure depends only on the seed, the member and the second."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from functools import cache
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from backend.demo.seeding import SET_UP_AGO, Seeding
from backend.features.arp.figure_history import rows_to_keep
from backend.features.arp.store import open_book
from backend.features.arp.tables import figure_history, figures
from domain.arp.commands import SetArpLimit
from domain.arp.figures import RiskType, risk_values
from domain.arp.limits import set_limit
from domain.arp.state import Member
from domain.arp.trend import KEPT, MIN_GAP_SECONDS, with_sample

MILLION = 1_000_000
_SIZES = {"NOVLO": 50, "ORBAM": 50, "ALPFR": 900, "BERZH": 600}

# How much of its level-3 TMR limit and of its level-3 CASH limit a member uses in a given second.
Usage = Callable[[int, str, int], tuple[float, float]]


class MarginProfile(NamedTuple):
    # The level-3 TMR limit. The other limits are shares of it.
    size: int
    usual: float
    swing: float
    period: float
    phase: float


@cache
def margin_profile(seed: int, member: str) -> MarginProfile:
    draw = Random(f"{seed} {member}")
    size = _SIZES.get(member) or draw.choice([10, 20, 25, 40, 50, 75, 100, 150, 250])
    return MarginProfile(
        size * MILLION,
        draw.uniform(0.15, 0.55),
        draw.uniform(0.03, 0.12),
        draw.uniform(240, 1_500),
        draw.uniform(0, math.tau),
    )


def calm(seed: int, member: str, second: int) -> tuple[float, float]:
    """A slow wave with a ripple, which stays below every limit."""
    _, usual, swing, period, phase = margin_profile(seed, member)
    angle = math.tau * second / period + phase
    tmr = usual + swing * math.sin(angle) + 0.008 * math.sin(second / 5 + 7 * phase)
    cash = 0.7 * usual + 1.5 * swing * math.sin(1.7 * angle) + 0.015 * math.sin(second / 3.5 + 3 * phase)
    return tmr, cash


def figures_at(usage: Usage, seed: int, member: str, second: int) -> dict[str, int]:
    size = margin_profile(seed, member).size
    tmr_share, cash_share = usage(seed, member, second)
    total, cash = size * tmr_share, size / 5 * cash_share
    amounts = {
        "total_margin": total,
        "initial_margin": 0.72 * total,
        "spread_margin": 0.08 * total,
        "premium_margin": 0.15 * total,
        "liquidating_margin": 0.05 * total,
        "variation_margin": 0.9 * cash,
        "option_premium": 0.1 * cash,
    }
    return {name: round(amount / 10) * 10 for name, amount in amounts.items()}


def batch(usage: Usage, seed: int, members: Iterable[str], second: int) -> dict[str, Any]:
    return {"items": [{"member": member} | figures_at(usage, seed, member, second) for member in members]}


def seed_limits(seeding: Seeding) -> None:
    with open_book(seeding.tx, None) as book:
        for member in book.members.values():
            for command in _limits_of(member, margin_profile(seeding.seed, member.id).size):
                set_limit(book, command)


def _limits_of(member: Member, size: int) -> Iterable[SetArpLimit]:
    levels = [(RiskType.TMR, 1, 80), (RiskType.TMR, 3, 100), (RiskType.CULI, 1, 45), (RiskType.NDM, 1, 95)]
    if member.clearer:
        levels += [(RiskType.TMR, 2, 90), (RiskType.CASH, 2, 16), (RiskType.CASH, 3, 20)]
    for risk_type, level, percent in levels:
        yield SetArpLimit(
            maintainer=member.clearer or member.id,
            member=member.id,
            risk_type=risk_type,
            level=level,
            amount=Decimal(size * percent // 100),
            delay_ms=500 if level == 2 else None,
        )


def seed_figures(seeding: Seeding, usage: Usage, members: Sequence[str]) -> None:
    """Stores a minute of figures, and some of the hour before, so that trends and charts show at once."""
    rows, stamp = [], {"at": seeding.start, "tick": seeding.tx.tick}
    for member in members:
        trend, amounts = b"", {}
        for second in range((1 - KEPT) * MIN_GAP_SECONDS, 1, MIN_GAP_SECONDS):
            amounts = {
                name: Decimal(each) for name, each in figures_at(usage, seeding.seed, member, second).items()
            }
            trend = with_sample(trend, seeding.start + timedelta(seconds=second), risk_values(amounts))
        latest = {name: str(amount) for name, amount in amounts.items()}
        rows.append({"member": member, "amounts": latest, "trend": trend} | stamp)
    seeding.tx.upsert(figures, rows)
    seeding.tx.upsert(figure_history, [row for member in members for row in _history(seeding, usage, member)])


def _history(seeding: Seeding, usage: Usage, id: str) -> Iterator[dict[str, Any]]:
    currency = seeding.tx.member(id).currency
    seconds = [*range(-int(SET_UP_AGO.total_seconds()), -60, 120), *range(-60, 1, 10)]
    for second, following in pairwise(seconds):
        posted = figures_at(usage, seeding.seed, id, second)
        member = Member(
            id, "", None, currency, figures={name: Decimal(each) for name, each in posted.items()}
        )
        taken, replaced = (seeding.start + timedelta(seconds=each) for each in (second, following))
        # Of its rings, only the coarsest needs it.
        yield [*rows_to_keep(member, taken, replaced)][-1]
