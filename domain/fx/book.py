"""One contract's open positions, and the ways in which they are closed out."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from domain.fx.attribution import Holding, attribute
from domain.fx.market import Side, Tier


class Account(NamedTuple):
    member: str
    account: str
    tier: Tier
    position: int

    @property
    def name(self) -> str:
        """Unique across members, and the input of the random draw."""
        return f"{self.member}/{self.account}"


@dataclass(frozen=True)
class CloseOut:
    """Each account in `terminated` holds the terminated part of its position. Long is positive."""

    side: Side
    quantity: int
    pool: list[Holding]
    terminated: list[Account]
    unattributed: int


def close_out(
    book: Iterable[Account], leaving: Callable[[Account], bool], most: int | None, seed: int
) -> CloseOut:
    """Ends the net position of the `leaving` accounts, or `most` contracts of it, against all the others."""
    accounts = {each.name: each for each in book if each.position}
    leavers = [each for each in accounts.values() if leaving(each)]
    net = sum(each.position for each in leavers)
    side, quantity = Side.of(net), abs(net) if most is None else min(most, abs(net))
    opposite = -side.sign
    pool = [
        Holding(name, each.tier, each.position)
        for name, each in accounts.items()
        if each.position * opposite > 0 and not leaving(each)
    ]
    drawn = attribute(pool, side, quantity, seed)
    # The leavers' own longs and shorts cancel each other first.
    netted = [each for each in leavers if each.position * opposite > 0]
    closed = quantity - drawn.unattributed + sum(abs(each.position) for each in netted)
    others = [Account(*accounts[name][:3], opposite * lost) for name, lost in drawn.terminated.items()]
    return CloseOut(
        side, quantity, pool, [*take(leavers, side, closed), *netted, *others], drawn.unattributed
    )


def take(accounts: Iterable[Account], side: Side, quantity: int) -> list[Account]:
    """`quantity` contracts of one side, from one account after the other."""
    taken = []
    for each in sorted(accounts):
        if part := min(quantity, max(0, each.position * side.sign)):
            taken.append(each._replace(position=side.sign * part))
            quantity -= part
    return taken
