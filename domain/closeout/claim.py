"""The difference claim that replaces an insolvent member's unperformed trades, with its workings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import Field

from domain.base import HOUSE, Identifier, Input, MemberId, Model, Money, Total
from domain.calendar import add_business_days
from domain.closeout.valuation import NoValuation, Quote, Source, Terms, Valuation, by_contract, value
from domain.errors import Invalid
from domain.money import money, rounded

MAX_QUANTITY = 10**12
SHOWN_PLACES = 12


class Trade(Input):
    """A purchase is positive. `client` names the NCM for which the member made it."""

    contract: Identifier
    quantity: Annotated[int, Field(ge=-MAX_QUANTITY, le=MAX_QUANTITY, strict=True)]
    price: Money
    client: MemberId | None = None


class Working(Model):
    """The member owes `quantity` × `size` × (`agreed` − `price`). Prices are shown to twelve decimals."""

    contract: str
    quantity: int
    size: Total
    agreed: Total
    source: Source
    reference: Total
    factor: Total | None
    spread: Total
    price: Total
    owed: Total


class Claim(Model):
    """The member owes `claim`, the sum of the items and `other`. If it is negative, the member is owed it."""

    items: list[Working]
    other: Total
    claim: Total
    notified: date
    due: date


class ClaimNotice(Claim):
    """A claim between `member` and `creditor`, which is the house or the member's CM."""

    case: str
    member: str
    creditor: str
    day: date


def party_name(party: str) -> str:
    return "the house" if party == HOUSE else party


def who_owes(claim: Decimal, member: str, creditor: str) -> str:
    debtor, other = (creditor, member) if claim < 0 else (member, creditor)
    return f"{party_name(debtor)} owes {party_name(other)} {money(abs(claim), 'EUR')}"


def valuations(
    trades: Sequence[Trade], contracts: Iterable[Terms], quotes: Iterable[Quote]
) -> tuple[dict[str, Valuation], dict[str, str]]:
    """By contract: those that can be valued, and for each of the others why not."""
    terms, prices = {each.contract: each for each in contracts}, by_contract(quotes)
    net: Counter[str] = Counter()
    for each in trades:
        net[each.contract] += each.quantity
    valued, obstacles = {}, {}
    for name, position in net.items():
        try:
            valued[name] = value(terms.get(name) or Terms(contract=name), prices[name], position)
        except NoValuation as obstacle:
            obstacles[name] = (
                f"{name} cannot be valued: {obstacle if name in terms else 'it is not among the contracts'}"
            )
    return valued, obstacles


def difference_claim(
    trades: Sequence[Trade],
    contracts: Sequence[Terms],
    quotes: Sequence[Quote],
    notified: date,
    other: Decimal = Decimal(0),
) -> Claim:
    valued, obstacles = valuations(trades, contracts, quotes)
    if obstacles:
        raise Invalid("cannot_be_valued", "; ".join(list(obstacles.values())[:20]) + ".", field="contracts")
    sizes = {each.contract: each.size for each in contracts if each.size}
    items = [_working(each, sizes[each.contract], valued[each.contract]) for each in trades]
    claim = rounded(sum((Fraction(each.owed) for each in items), Fraction(other)))
    return Claim(
        items=items,
        other=rounded(Fraction(other)),
        claim=claim,
        notified=notified,
        due=add_business_days(notified, 1),
    )


def _working(trade: Trade, size: Decimal, found: Valuation) -> Working:
    price = found.reference + (-found.spread if trade.quantity > 0 else found.spread)
    return Working(
        contract=trade.contract,
        quantity=trade.quantity,
        size=size,
        agreed=trade.price,
        source=found.source,
        reference=_shown(found.reference),
        factor=None if found.factor is None else _shown(found.factor),
        spread=_shown(found.spread),
        price=_shown(price),
        owed=rounded(trade.quantity * Fraction(size) * (Fraction(trade.price) - price)),
    )


def _shown(exact: Fraction) -> Decimal:
    return Decimal(f"{rounded(exact, SHOWN_PLACES):f}".rstrip("0").rstrip("."))
