from sqlalchemy import JSON, BigInteger, Column, Date, Index, Table

from backend.db.schema import Key, Moment, metadata

# What the log holds is not copied: a row points to the events by their `seq`.
documentation = Table(
    "documentation",
    metadata,
    Column("stop", BigInteger, primary_key=True, autoincrement=False),
    Column("member", Key, nullable=False, index=True),
    Column("clearer", Key, nullable=False),
    Column("due_on", Date, nullable=False),
    Column("completed_at", Moment),
    Column("deletion", BigInteger),
    Column("revocation", BigInteger),
    Column("statement", BigInteger),
    Column("standing", JSON, nullable=False),
    Index(None, "clearer", "completed_at"),
)
