"""Orders and limits to and from their rows."""

from collections.abc import Collection, Iterable
from datetime import datetime

from sqlalchemy import ColumnElement, Table, select

from backend.pretrade import bulk
from backend.pretrade.bulk import Values
from backend.pretrade.tables import book_limits, interval_limits, orders
from backend.schema import to_microseconds
from backend.session import Session
from backend.transaction import Transaction
from domain.pretrade.limits import BookLimit, IntervalLimit, Limit, LimitType, Scope
from domain.pretrade.orders import Order, Terms

TABLES: dict[LimitType, Table] = {"interval": interval_limits, "book": book_limits}

_DEFINITION_ENDS: dict[LimitType, int] = {"interval": 11, "book": 12}
_STATE_COLUMNS = {kind: TABLES[kind].c.keys()[start:] for kind, start in _DEFINITION_ENDS.items()}

scope_key = "\x1f".join


def milliseconds(moment: datetime) -> int:
    return to_microseconds(moment) // 1000


def order_of(row: Values) -> Order:
    return Order(row[0], Terms(*row[3:]), row[1], row[2])


def interval_of(row: Values) -> IntervalLimit:
    return IntervalLimit(Scope(*row[1:6]), *row[7:15])


def book_of(row: Values) -> BookLimit:
    return BookLimit(Scope(*row[1:6]), row[7:12], list(row[12:17]), row[17], row[18])


def limit_of(limit_type: LimitType, row: Values) -> Limit:
    return interval_of(row) if limit_type == "interval" else book_of(row)


def books_where(session: Session, condition: ColumnElement[bool]) -> list[BookLimit]:
    return [book_of(row) for row in session.rows(select(book_limits).where(condition))]


def orders_named(session: Session, ids: Collection[str]) -> list[Order]:
    return [order_of(row) for row in bulk.select_among(session, orders, "id", ids)]


def state_of(limit: Limit) -> tuple[int | float, ...]:
    """The columns that trading changes."""
    if isinstance(limit, IntervalLimit):
        return (
            limit.window_ends_ms,
            limit.transactions,
            limit.lots,
            limit.violations,
            limit.blocked,
            limit.used,
        )
    return *limit.counts, limit.blocks, limit.quiet_until_ms, limit.blocked, limit.used


def save_counts(tx: Transaction, limit_type: LimitType, limits: Iterable[Limit]) -> None:
    rows = [(*state_of(limit), scope_key(limit.scope)) for limit in limits]
    bulk.update(tx, TABLES[limit_type], _STATE_COLUMNS[limit_type], rows)


def save_limits(tx: Transaction, limit_type: LimitType, versioned: Iterable[tuple[Limit, int]]) -> None:
    rows = [
        (scope_key(limit.scope), *limit.scope, version, *limit.values.values(), *state_of(limit))
        for limit, version in versioned
    ]
    bulk.insert(tx, TABLES[limit_type], rows, replace=True)


def save_orders(tx: Transaction, before: Iterable[tuple[Order, int]], after: Iterable[Order]) -> None:
    """`before` has each order that was loaded, with its quantity then. One that is gone has none left."""
    loaded, gone, changed = set(), [], []
    for order, quantity in before:
        loaded.add(order)
        if not order.quantity:
            gone.append((order.id, order.terms.member))
        elif order.quantity != quantity:
            changed.append((order.quantity, order.id, order.terms.member))
    bulk.delete(tx, orders, gone)
    bulk.update(tx, orders, ["quantity"], changed)
    new = [(each.id, each.quantity, each.entered_ms, *each.terms) for each in after if each not in loaded]
    bulk.insert(tx, orders, new)
