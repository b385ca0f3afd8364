"""One contract's open positions, and the ways in which they are closed out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from domain.errors import Invalid
from domain.fx.attribution import Holding, attribute
from domain.fx.market import Side, Tier
from domain.money import counted

_OWN_ACCOUNTS = (Tier.LIQUIDITY_PROVIDER, Tier.OWN)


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


def positions_for_mip(
    accounts: Sequence[Account], account: str, quantity: int, *, of_clearer: bool
) -> tuple[int, int]:
    """The position that an MIP is asked for, and the whole position, which the efforts must be for."""
    allowed = [each for each in accounts if not of_clearer or each.tier in _OWN_ACCOUNTS]
    asked = next((each for each in accounts if each.account == account), None)
    if asked and asked not in allowed:
        message = f"A clearing member can ask only for its own accounts, and {account} holds its clients'."
        raise Invalid("not_own_account", message, field="account")
    position = asked.position if asked else 0
    if quantity > abs(position):
        message = f"Account {account} holds {counted(abs(position), 'contract')}."
        field = "quantity" if position else "account"
        raise Invalid("above_position", message, field=field, limit=abs(position), actual=quantity)
    sign = Side.of(position).sign
    return position, sign * max(quantity, sign * sum(each.position for each in allowed))


def take(accounts: Iterable[Account], side: Side, quantity: int) -> list[Account]:
    """`quantity` contracts of one side, from one account after the other."""
    taken = []
    for each in sorted(accounts):
        if part := min(quantity, max(0, each.position * side.sign)):
            taken.append(each._replace(position=side.sign * part))
            quantity -= part
    return taken
