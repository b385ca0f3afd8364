"""Closing out a quantity by terminating opposite positions, tier by tier."""

from collections.abc import Iterable
from hashlib import sha256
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
    opposite: dict[Tier, dict[str, int]] = {tier: {} for tier in Tier}
    sign = -side.sign
    for account, tier, position in holdings:
        if position * sign > 0:
            opposite[tier][account] = position * sign
    terminated: dict[str, int] = {}
    for sizes in opposite.values():
        shares = _share_out(quantity, sizes, seed)
        terminated |= {account: shares[account] for account in sorted(shares) if shares[account]}
        quantity -= sum(shares.values())
    return Attribution(terminated, quantity)


def _share_out(quantity: int, sizes: dict[str, int], seed: int) -> dict[str, int]:
    total = sum(sizes.values())
    if quantity >= total:
        return sizes
    if not quantity:
        return {}
    # Every share is now below its position, so any account has room for one more.
    shares = {account: quantity * size // total for account, size in sizes.items()}
    rest = quantity - sum(shares.values())
    for account in sorted(sizes, key=lambda account: lot(seed, account))[:rest]:
        shares[account] += 1
    return shares


def lot(seed: int, account: str) -> bytes:
    """The lowest lots draw the extra contracts. Unlike `random`, a hash repeats anywhere, for good."""
    return sha256(f"{seed}:{account}".encode()).digest()
