"""The journal and its archive, limits, positions, overrides, interventions and refusals."""

from typing import Any

from sqlalchemy import JSON, BigInteger, Boolean, Column, Date, Index, Integer, Table, Text, text

from backend.db.schema import Key, Moment, metadata
from domain.pretrade.orders import COUNTERS


def _required(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


def _key(*names: str) -> list[Column[Any]]:
    return [Column(name, Key, primary_key=True) for name in names]


# Working orders and the counts of limits, as the changes that led to them: see `journal.py`.
journal = Table(
    "pretrade_journal",
    metadata,
    # The total number of changes up to and including this row.
    Column("position", BigInteger, primary_key=True, autoincrement=False),
    # Random, so that a server can tell whether this is the row that it has replayed.
    *_required(Text, "token"),
    # The tick of the writing transaction. A tick beyond the head's is not committed yet.
    *_required(BigInteger, "tick"),
    *_required(Text, "changes"),
    info={"append_only": True},
)


# One row, while a server is compacting the journal.
compaction_lease = Table(
    "pretrade_compaction_lease",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    *_required(Moment, "until"),
)


# Orders that have ended, and the lots of each fill that had an ID: see `archive.py`. A day is its ordinal.
ended_orders = Table(
    "pretrade_ended_orders",
    metadata,
    Column("day", Integer, primary_key=True, autoincrement=False),
    *_key("id", "member"),
    *_required(Text, "record"),
    sqlite_with_rowid=False,
)

executions = Table(
    "pretrade_executions",
    metadata,
    Column("day", Integer, primary_key=True, autoincrement=False),
    *_key("execution"),
    *_required(BigInteger, "lots"),
    sqlite_with_rowid=False,
)

# One row, while the orders of a day that has ended are still being expired.
unfinished_day = Table(
    "pretrade_unfinished_day",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    *_required(Date, "day"),
    # Product and contract of each one that was deactivated when the day ended.
    *_required(JSON, "contracts"),
    *_required(Key, "next_member"),
)

# The last write that deleted all orders of a trader, or of the member if `trader` is empty.
sweeps = Table(
    "pretrade_sweeps",
    metadata,
    *_key("member", "trader"),
    *_required(BigInteger, "tick"),
    *_required(Text, "cause"),
)

# Finer than what is shown, because a limit can be on one trader. An imported position has no trader.
positions = Table(
    "pretrade_positions",
    metadata,
    *_key("member", "product", "account", "contract", "subgroup", "trader"),
    *_required(BigInteger, "net"),
    sqlite_with_rowid=False,
)

overrides = Table(
    "pretrade_overrides",
    metadata,
    # The `seq` of the event that granted it.
    Column("id", BigInteger, primary_key=True, autoincrement=False),
    *_required(Key, "member", "trader", "product", "side", "granted_by"),
    *_required(BigInteger, "quantity", "expires_ms"),
    *_required(Text, "reason"),
)


def _limit_table(name: str, *own: Column[Any]) -> Table:
    return Table(
        name,
        metadata,
        # The scope's fields in one, so that a batch finds its limits with one indexed condition.
        Column("scope", Key, primary_key=True),
        *_required(Key, "member", "product", "account", "subgroup", "trader"),
        *_required(BigInteger, "version"),
        *own,
        # Derived from the counts. It is stored because every console asks for the blocks each second.
        *_required(Boolean, "blocked"),
        Index(None, "member"),
        Index(
            f"ix_{name}_blocked", "member", sqlite_where=text("blocked = 1"), postgresql_where=text("blocked")
        ),
        sqlite_with_rowid=False,
    )


interval_limits = _limit_table(
    "pretrade_interval_limits",
    *_required(Integer, "seconds", "violation_threshold"),
    Column("max_transactions", BigInteger),
    Column("max_lots", BigInteger),
)

book_limits = _limit_table("pretrade_book_limits", *(Column(name, BigInteger) for name in COUNTERS))

order_limits = _limit_table(
    "pretrade_order_limits",
    *(Column(name, Text) for name in ("collar_percent", "max_value")),
    *(Column(name, BigInteger) for name in ("max_long", "max_short")),
    *_required(Key, "set_by"),
)

trader_stops = Table(
    "pretrade_trader_stops",
    metadata,
    *_key("member", "trader", "stopped_by"),
    *_required(Text, "user_id", "reason"),
    *_required(Moment, "at"),
    *_required(BigInteger, "version"),
)

# The stops that a former clearer never released. Each holds again if the member returns to it.
suspended_trader_stops = Table(
    "pretrade_suspended_trader_stops",
    metadata,
    *_key("member", "trader", "stopped_by"),
    *_required(Text, "user_id", "reason"),
    *_required(Moment, "at"),
)

contracts = Table(
    "pretrade_deactivated_contracts",
    metadata,
    Column("product", Key, primary_key=True),
    Column("contract", Key, primary_key=True),
    *_required(Moment, "at"),
    *_required(BigInteger, "version"),
    Column("trades_from", Date),
)

# A ring buffer per organisation, so that one member's refusals never push out another's.
refusals = Table(
    "pretrade_refusals",
    metadata,
    # The member, or the feed's own organisation if the action named no member that it sees.
    Column("organisation", Key, primary_key=True),
    Column("slot", Integer, primary_key=True, autoincrement=False),
    *_required(BigInteger, "number", "at_ms"),
    *(Column(name, Key) for name in ("member", "trader", "product", "action", "id")),
    *_required(Text, "reason", "message"),
    Column("maximum", BigInteger),
    Column("actual", BigInteger),
    # The limit is a TSL of the member's own, which its CM may not see.
    *_required(Boolean, "private"),
    # JSON: the numbers behind a refusal by an order limit.
    Column("facts", Text),
)

refusal_tallies = Table(
    "pretrade_refusal_tallies",
    metadata,
    Column("organisation", Key, primary_key=True),
    *_required(BigInteger, "total"),
    # Counts by reason that no event has summed up yet, and when the first of them came.
    *_required(JSON, "unreported"),
    Column("since", Moment),
    Column("due_at", Moment),
    Column("reported_at", Moment),
)
