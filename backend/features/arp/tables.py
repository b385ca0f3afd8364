from sqlalchemy import JSON, BigInteger, Column, Index, LargeBinary, Table

from backend.db.schema import Key, Moment, metadata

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
