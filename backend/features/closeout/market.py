"""Fills in what a close-out leaves out: trades from positions, sizes from products, and prices."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from sqlalchemy import func, select

from backend.core.transaction import Transaction
from backend.features.default.checks import require_each_once
from backend.features.flex.store import count_held_by
from backend.features.fx.book import listings, open_accounts
from backend.features.pretrade.tables import positions
from backend.features.settlement.feed_history import all_prices
from backend.features.settlement.queries import settlement_prices
from backend.features.tsl.journal import current_book
from domain.calendar import add_business_days, end_of_day
from domain.closeout.claim import Trade
from domain.closeout.commands import CloseOutMember
from domain.closeout.valuation import Quote, Terms
from domain.errors import Invalid
from domain.money import counted
from domain.settlement.prices import Key


def completed(
    tx: Transaction, command: CloseOutMember, clients: Collection[str], day: date
) -> tuple[list[Trade], list[Terms], list[Quote]]:
    previous = settlement_prices(tx, add_business_days(day, -1))
    settled = {
        _name((each.product, each.contract)): each.price for each in previous if each.price is not None
    }
    trades = (
        _from_positions(tx, command.member, clients, settled) if command.trades is None else command.trades
    )
    traded = sorted({each.contract for each in trades})
    named = {each.contract for each in command.prices} | {each.contract for each in command.contracts}
    if idle := sorted(named - set(traded)):
        tx.warn(f"No trade is in {', '.join(idle[:20])}, so those prices and terms are not used.")
    require_each_once("contracts", (each.contract for each in command.contracts))
    given = {each.contract: each for each in command.contracts}
    terms = [_with_size(tx, given.get(name) or Terms(contract=name)) for name in traded]
    unpriced = set(traded) - {each.contract for each in command.prices}
    return trades, terms, [*command.prices, *_quotes(tx, unpriced, day, settled)]


def _from_positions(
    tx: Transaction, member: str, clients: Collection[str], settled: dict[str, Decimal]
) -> list[Trade]:
    """A position was last paid up at the previous settlement price, so that counts as its agreed price."""
    key, net = positions.c["member", "product", "contract"], func.sum(positions.c.net)
    held = select(*key, net).where(positions.c.member.in_([member, *clients])).group_by(*key).having(net != 0)
    rows = [
        (owner, _name((product, contract)), int(size))
        for owner, product, contract, size in tx.rows(held.order_by(*key))
    ]
    if missing := sorted({name for _, name, _ in rows} - settled.keys()):
        message = f"No previous settlement price of {', '.join(missing[:20])}. Set one, or give the trades."
        raise Invalid("missing_price", message, field="trades")
    if rows:
        tx.warn("Each position counts as a trade at the previous settlement price.")
    else:
        tx.warn(f"No trades are given, and the server has no position of {member}.")
    _warn_of_other_positions(tx, {member, *clients})
    return [
        Trade.model_construct(
            contract=name, quantity=size, price=settled[name], client=None if owner == member else owner
        )
        for owner, name, size in rows
    ]


def _warn_of_other_positions(tx: Transaction, holders: set[str]) -> None:
    if count := count_held_by(tx, holders):
        tx.warn(
            f"This leaves out {counted(count, 'flexible part')}. To close out those too, give the trades."
        )
    accounts = (each for contract in listings(tx).values() for each in open_accounts(tx, contract))
    if any(each.position and each.member in holders for each in accounts):
        tx.warn("This leaves out FX Rolling Spot positions, which a DMP closes out.")


def _with_size(tx: Transaction, terms: Terms) -> Terms:
    product = current_book(tx).products.get(_product(terms.contract))
    if terms.size or not (product and product.multiplier):
        return terms
    if product.currency not in (None, "EUR"):
        message = f"{terms.contract} is in {product.currency}. Give its size in euros for one point."
        raise Invalid("not_in_euros", message, field="contracts")
    return terms.model_copy(update={"size": Decimal(product.multiplier)})


def _quotes(tx: Transaction, contracts: set[str], day: date, settled: dict[str, Decimal]) -> list[Quote]:
    # A weekend or holiday counts to the business day after it.
    since = end_of_day(add_business_days(day, -1))
    fed = all_prices(tx, set(map(_product, contracts)), since, end_of_day(day))
    traded = {_name(key): prices for key, prices in fed.items() if _name(key) in contracts}
    if traded:
        tx.warn(
            f"The feed's five-minute prices count as the day's trades in {counted(len(traded), 'contract')}."
        )
    prices = [(name, "trade", price) for name, each in traded.items() for price in each]
    prices += [(name, "settlement", settled[name]) for name in contracts & settled.keys()]
    return [
        Quote.model_construct(contract=name, source=source, price=price) for name, source, price in prices
    ]


def _name(key: Key) -> str:
    """`FESX 202703`, or the product alone where no contract is named."""
    product, contract = key
    return product if contract in ("", product) else f"{product} {contract}"


def _product(name: str) -> str:
    return name.partition(" ")[0]
