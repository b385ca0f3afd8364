"""Orders and limits to and from their rows."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from functools import lru_cache

from sqlalchemy import ColumnElement, Table, select

from backend.pretrade import bulk
from backend.pretrade.bulk import Values
from backend.pretrade.tables import book_limits, interval_limits, orders
from backend.schema import to_microseconds
from backend.session import Session
from backend.transaction import Transaction
from domain.pretrade.limits import BookLimit, IntervalLimit, Limit, LimitType, Scope
from domain.pretrade.orders import Order, Terms

LEDGER = "pretrade_ledger"
"""Whatever writes orders or limits touches this topic, or else a server would trust its stale copy."""

TABLES: dict[LimitType, Table] = {"interval": interval_limits, "book": book_limits}

_DEFINITION_ENDS: dict[LimitType, int] = {"interval": 11, "book": 12}
_STATE_COLUMNS = {kind: TABLES[kind].c.keys()[start:] for kind, start in _DEFINITION_ENDS.items()}


@lru_cache(maxsize=65_536)
def scope_key(scope: tuple[str, ...]) -> str:
    """The product comes first: trading crowds into a few, so the rows that a batch writes share pages."""
    member, product, account, subgroup, trader = scope
    return f"{product}\x1f{account}\x1f{member}\x1f{subgroup}\x1f{trader}"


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


def version_of(row: Values) -> int:
    return int(row[6])


def books_where(session: Session, condition: ColumnElement[bool]) -> list[BookLimit]:
    return [book_of(row) for row in session.rows(select(book_limits).where(condition))]


def orders_named(session: Session, ids: Collection[str]) -> list[Order]:
    return [order_of(row) for row in bulk.select_among(session, orders, "id", ids)]


def state_of(limit: Limit) -> tuple[int, ...]:
    """The columns that trading changes."""
    if isinstance(limit, IntervalLimit):
        return limit.window_ends_ms, limit.transactions, limit.lots, limit.violations, limit.blocked
    return *limit.counts, limit.blocks, limit.quiet_until_ms, limit.blocked


def save_counts(
    tx: Transaction, limits: Iterable[Limit], before: Mapping[Limit, Values] | None = None
) -> None:
    """`before` has the states that are stored, so that a limit that has not moved is passed over."""
    rows: dict[LimitType, list[Values]] = {limit_type: [] for limit_type in TABLES}
    for limit in limits:
        state = state_of(limit)
        if not before or before[limit] != state:
            rows[limit.limit_type].append((*state, scope_key(limit.scope)))
    for limit_type, table in TABLES.items():
        bulk.update(tx, table, _STATE_COLUMNS[limit_type], rows[limit_type])


def save_limits(tx: Transaction, limit_type: LimitType, versioned: Iterable[tuple[Limit, int]]) -> None:
    rows = [
        (scope_key(limit.scope), *limit.scope, version, *limit.values.values(), *state_of(limit))
        for limit, version in versioned
    ]
    bulk.insert(tx, TABLES[limit_type], rows, replace=True)
    tx.touch(LEDGER)


def save_orders(tx: Transaction, before: Mapping[Order, int], after: Iterable[Order]) -> None:
    """`before` has the quantities that orders had. One that is gone has none left."""
    changed = [order for order, quantity in before.items() if order.quantity != quantity]
    bulk.delete(tx, orders, [(each.id, each.terms.member) for each in changed if not each.quantity])
    resized = [(each.quantity, each.id, each.terms.member) for each in changed if each.quantity]
    bulk.update(tx, orders, ["quantity"], resized)
    new = [(each.id, each.quantity, each.entered_ms, *each.terms) for each in after if each not in before]
    bulk.insert(tx, orders, new)
