"""Loads and saves limits. A limit's definition is a table row, and its counts are in the journal."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from sqlalchemy import ColumnElement, Table, bindparam, select

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db import bulk_sql
from backend.db.bulk_sql import Values
from backend.db.schema import to_microseconds
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Changes, Counts
from backend.features.pretrade.tables import book_limits, interval_limits, order_limits
from domain.pretrade.limits import BookLimit, IntervalLimit, LimitType, Scope
from domain.pretrade.order_limits import Limit, OrderLimit
from domain.pretrade.orders import COUNTERS

LIMITS = "pretrade_limits"
"""Whatever writes a definition touches this topic."""

TABLES: dict[LimitType, Table] = {"interval": interval_limits, "book": book_limits, "order": order_limits}

SLICE = 500
"""How many limits are read or counted between two chances for a stop to go first."""

NOTHING_COUNTED: dict[LimitType, Counts] = {
    "interval": (0,) * 4,
    "book": (0,) * (len(COUNTERS) + 2),
    "order": (0,) * 3,
}

Versioned = tuple[Limit, int]

_MARK_BLOCKED = {
    kind: table.update().where(table.c.scope == bindparam("key")) for kind, table in TABLES.items()
}


@lru_cache(maxsize=65_536)
def scope_key(scope: tuple[str, ...]) -> str:
    member, product, account, subgroup, trader = scope
    return f"{product}\x1f{account}\x1f{member}\x1f{subgroup}\x1f{trader}"


def key_of(limit: Limit) -> str:
    """The key of the limit's counts in the journal."""
    return f"{limit.limit_type}\x1f{scope_key(limit.scope)}"


def milliseconds(moment: datetime) -> int:
    return to_microseconds(moment) // 1000


def has_counts(limit: Limit) -> bool:
    return not isinstance(limit, OrderLimit) or limit.limits_position


def set_counts(limit: Limit, counts: Counts) -> None:
    if isinstance(limit, IntervalLimit):
        limit.window_ends_ms, limit.transactions, limit.lots, limit.violations = counts
    elif isinstance(limit, OrderLimit):
        limit.counts = list(counts)
    else:
        *limit.counts, limit.blocks, limit.quiet_until_ms = counts
        # A reader may get the counts of a limit that was set anew after its snapshot, with other maxima.
        if limit.blocks:
            limit.review()


def with_counts(limit: Limit, counts: Counts) -> Limit:
    """A copy of the limit with these counts."""
    counting: Limit = (
        IntervalLimit(limit.scope, limit.seconds, limit.threshold, limit.max_transactions, limit.max_lots)
        if isinstance(limit, IntervalLimit)
        else BookLimit(limit.scope, limit.maxima)
        if isinstance(limit, BookLimit)
        else replace(limit)
    )
    set_counts(counting, counts)
    return counting


def limit_of(limit_type: LimitType, row: Values) -> Versioned:
    """The limit and version in a table row, with all counts at zero."""
    _key, member, product, account, subgroup, trader, version, *values, _blocked = row
    scope = Scope(member, product, account, subgroup, trader)
    if limit_type == "order":
        collar, value = (None if text is None else Decimal(text) for text in values[:2])
        return OrderLimit(scope, collar, value, (values[2], values[3]), set_by=values[4]), version
    return IntervalLimit(scope, *values) if limit_type == "interval" else BookLimit(scope, values), version


def definitions_at(
    session: Session, limit_type: LimitType, scopes: Iterable[tuple[str, ...]]
) -> list[Versioned]:
    """With all counts at zero."""
    keys = {scope_key(scope) for scope in scopes if scope[2] or limit_type == "order"}
    rows = bulk_sql.select_among(session.connection, TABLES[limit_type], "scope", keys)
    return [limit_of(limit_type, row) for row in rows]


def limits_at(session: Session, limit_type: LimitType, scopes: Iterable[tuple[str, ...]]) -> list[Versioned]:
    return _counted(session, definitions_at(session, limit_type, scopes))


def limits_where(session: Session, limit_type: LimitType, condition: ColumnElement[bool]) -> list[Limit]:
    table = TABLES[limit_type]
    rows = session.rows(select(table).where(condition).order_by(table.c.scope))
    return [limit for limit, _ in _counted(session, [limit_of(limit_type, row) for row in rows])]


def _counted(session: Session, versioned: list[Versioned]) -> list[Versioned]:
    stored = Journal.of(session).counts([key_of(limit) for limit, _ in versioned])
    for (limit, _), counts in zip(versioned, stored, strict=True):
        if counts:
            set_counts(limit, counts)
    return versioned


def save_definitions(tx: Transaction, limit_type: LimitType, versioned: Collection[Versioned]) -> None:
    """Follow it with `save_counts` and `mark_blocks`."""
    rows = [
        (scope_key(limit.scope), *limit.scope, version, *limit.values.values(), *_set_by(limit), False)
        for limit, version in versioned
    ]
    bulk_sql.upsert(tx.connection, TABLES[limit_type], rows)
    tx.touch(LIMITS)


def _set_by(limit: Limit) -> tuple[str, ...]:
    return (limit.set_by,) if isinstance(limit, OrderLimit) else ()


def save_counts(tx: Transaction, limits: Iterable[Limit]) -> None:
    Journal.append(tx, Changes(counts={key_of(limit): limit.stored_counts() for limit in limits}))


def delete_limit(tx: Transaction, limit: Limit) -> None:
    table = TABLES[limit.limit_type]
    tx.execute(table.delete().where(table.c.scope == scope_key(limit.scope)))
    Journal.append(tx, Changes(counts={key_of(limit): None}))
    tx.touch(LIMITS)


def mark_blocks(tx: Transaction, limits: Collection[Limit]) -> None:
    """Update the column `blocked` for limits whose block may have begun or ended."""
    for limit_type, statement in _MARK_BLOCKED.items():
        own = [each for each in limits if each.limit_type == limit_type]
        tx.execute(statement, [{"key": scope_key(each.scope), "blocked": each.blocked} for each in own])
