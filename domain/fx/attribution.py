"""Closing out a quantity by terminating opposite positions, tier by tier."""

from collections.abc import Iterable
from hashlib import sha256
from itertools import compress
from operator import attrgetter
from typing import NamedTuple

from domain.fx.market import Side, Tier


class Holding(NamedTuple):
    account: str
    tier: Tier
    position: int


class Attribution(NamedTuple):
    # Contracts by account, in the order of tier and name. Accounts that lose nothing are left out.
    terminated: dict[str, int]
    unattributed: int


def attribute(holdings: Iterable[Holding], side: Side, quantity: int, seed: int) -> Attribution:
    """`side` is the side being closed out. Each account appears once in `holdings`."""
    opposite: dict[Tier, list[Holding]] = {tier: [] for tier in Tier}
    sign = -side.sign
    for each in holdings:
        if each.position * sign > 0:
            opposite[each.tier].append(each)
    terminated: dict[str, int] = {}
    for tier in opposite.values():
        if quantity:
            tier.sort(key=attrgetter("account"))
            accounts = [each.account for each in tier]
            shares = _share_out(quantity, accounts, [abs(each.position) for each in tier], seed)
            terminated.update(compress(zip(accounts, shares, strict=True), shares))
            quantity -= sum(shares)
    return Attribution(terminated, quantity)


def _share_out(quantity: int, accounts: list[str], sizes: list[int], seed: int) -> list[int]:
    total = sum(sizes)
    if quantity >= total:
        return sizes
    # Every share is now below its position, so any account has room for one more.
    shares = [quantity * size // total for size in sizes]
    lots = [lot(seed, account) for account in accounts]
    for winner in sorted(range(len(lots)), key=lots.__getitem__)[: quantity - sum(shares)]:
        shares[winner] += 1
    return shares


def lot(seed: int, account: str) -> bytes:
    """The lowest lots get the extra contracts. Unlike `random`, a hash is the same in every version."""
    return sha256(f"{seed}:{account}".encode()).digest()
