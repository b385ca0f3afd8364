from sqlalchemy import JSON, BigInteger, Boolean, Column, Date, Index, Integer, LargeBinary, Table, Text, text

from backend.db.schema import Key, Moment, metadata
from domain.cancels import CancelCounts

figures = Table(
    "figures",
    metadata,
    Column("member", Key, primary_key=True),
    Column("amounts", JSON, nullable=False),
    Column("trend", LargeBinary, nullable=False),
    Column("at", Moment, nullable=False),
    Column("tick", BigInteger, nullable=False),
    # Earlier than `at`, when they arrived, if their source said when they were taken.
    Column("taken_at", Moment),
)

# Earlier figures, in a fixed number of slots for each member: see `figure_history.py`.
figure_history = Table(
    "figure_history",
    metadata,
    Column("member", Key, primary_key=True),
    Column("slot", Integer, primary_key=True, autoincrement=False),
    Column("at", Moment, nullable=False),
    Column("currency", Text, nullable=False),
    # In the order of `FIGURE_NAMES`, separated by commas.
    Column("amounts", Text, nullable=False),
    Index(None, "member", "at"),
    sqlite_with_rowid=False,
)

# A copy of a member's row after each change, for views of the past.
member_history = Table(
    "member_history",
    metadata,
    Column("member", Key, primary_key=True),
    Column("tick", BigInteger, primary_key=True, autoincrement=False),
    Column("at", Moment, nullable=False),
    Column("row", JSON, nullable=False),
    Index(None, "member", "at", "tick"),
    info={"append_only": True},
)

# How far the venue has confirmed a deletion of orders. The gate writes it, and a member's view shows it.
cancels = Table(
    "cancels",
    metadata,
    # The `seq` of the deletion's event.
    Column("deletion", BigInteger, primary_key=True, autoincrement=False),
    # Empty for the orders that no gateway confirms.
    Column("gateway", Key, primary_key=True),
    Column("member", Key, nullable=False),
    Column("cause", Text, nullable=False),
    Column("at", Moment, nullable=False),
    Column("day", Date, nullable=False),
    *(Column(name, Integer, nullable=False) for name in CancelCounts.model_fields),
    Column("alerted", Boolean, nullable=False),
    # It is the member's latest deletion, or was still outstanding when the latest was made.
    Column("is_current", Boolean, nullable=False),
    Index(
        "ix_cancels_current",
        "member",
        sqlite_where=text("is_current = 1"),
        postgresql_where=text("is_current"),
    ),
)
