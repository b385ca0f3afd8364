"""Positions. Fills move them, and an import sets them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from sqlalchemy import ColumnElement, bindparam, func, select

from backend.core.hooks import reacts_to
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db import bulk_sql
from backend.db.bulk_sql import Values
from backend.features.pretrade.tables import positions
from domain.events import Event
from domain.pretrade.limits import Scope, order_scopes_over
from domain.pretrade.orders import Terms
from domain.pretrade.positions import PositionsLeft, PositionView

SHOWN_WITH_A_STOP = 10

_NET = func.sum(positions.c.net)
_LARGEST = (
    select(positions.c.product, positions.c.account, _NET, func.count().over())
    .where(positions.c.member == bindparam("member"))
    .group_by(positions.c.product, positions.c.account)
    .having(_NET != 0)
    .order_by(func.abs(_NET).desc(), positions.c.product, positions.c.account)
    .limit(bindparam("at_most"))
)


def book_trades(tx: Transaction, traded: Mapping[Terms, int]) -> None:
    changes: dict[tuple[str, ...], int] = defaultdict(int)
    for terms, lots in traded.items():
        account = terms.account_id or terms.account
        changes[terms.member, terms.product, account, terms.contract, terms.subgroup, terms.trader] += (
            terms.sign * lots
        )
    rows = [(*key, net) for key, net in changes.items()]
    bulk_sql.upsert(tx.connection, positions, rows, f"net = {positions.name}.net + excluded.net")


def net_by_scope(rows: Sequence[Values]) -> Counter[tuple[str, ...]]:
    """Sums rows of the table up for every scope that an order limit can have."""
    nets: Counter[tuple[str, ...]] = Counter()
    for member, product, account, _contract, subgroup, trader, net in rows:
        # An imported position has no trader, and so two of its scopes are the same.
        for scope in set(order_scopes_over(member, trader, subgroup, product, account[0].upper())):
            nets[scope] += net
    return nets


def rows_under(session: Session, scopes: Collection[Scope]) -> Sequence[Values]:
    if not scopes:
        return []
    members, products = {each.member for each in scopes}, {each.product for each in scopes}
    return session.rows(
        select(positions).where(positions.c.member.in_(members), positions.c.product.in_(products))
    )


def position_views(session: Session, whose: ColumnElement[bool]) -> list[PositionView]:
    """Flat positions are left out."""
    key = positions.c["member", "product", "account"]
    rows = session.rows(select(*key, _NET).where(whose).group_by(*key).having(_NET != 0).order_by(*key))
    return [
        PositionView(member=member, product=product, account=account, net=net)
        for member, product, account, net in rows
    ]


def positions_left(session: Session, member: str, at_most: int) -> PositionsLeft:
    rows = session.rows(_LARGEST, member=member, at_most=at_most)
    largest = [PositionView(member=member, product=row[0], account=row[1], net=row[2]) for row in rows]
    return PositionsLeft(member=member, largest=largest, others=rows[0][3] - len(rows) if rows else 0)


@reacts_to("member_stopped", "member_halted")
def show_what_a_stop_leaves(tx: Transaction, event: Event) -> None:
    """A stop deletes orders but closes no position, and its preview must say so."""
    if (
        tx.is_preview
        and (left := positions_left(tx, tx.member(event.member or "").id, SHOWN_WITH_A_STOP)).largest
    ):
        tx.result.setdefault("positions", {})[left.member] = left.model_dump()


def open_interest(session: Session, product: str, contract: str | None) -> tuple[int, int]:
    """The lots that are known to be open in a contract, and those in the product that name no contract."""
    key = positions.c["contract", "member", "account"]
    rows = session.rows(select(key[0], _NET).where(positions.c.product == product).group_by(*key))

    def larger_side(nets: Sequence[int]) -> int:
        return int(max(sum(net for net in nets if net > 0), -sum(net for net in nets if net < 0)))

    own = [net for each, net in rows if contract in (None, each)]
    return larger_side(own), larger_side([net for each, net in rows if contract and not each])
