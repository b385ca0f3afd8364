from sqlalchemy import BigInteger, Column, Index, Table, Text

from backend.db.schema import Key, Moment, metadata

requests = Table(
    "requests",
    metadata,
    Column("id", Key, primary_key=True),
    Column("seq", BigInteger, nullable=False, index=True),
    Column("status", Key, nullable=False),
    Column("organisation", Key, nullable=False),
    Column("requested_by", Key, nullable=False),
    Column("requested_at", Moment, nullable=False),
    Column("expires_at", Moment, nullable=False),
    Column("privilege", Text, nullable=False),
    Column("command_type", Text, nullable=False),
    Column("member", Key),
    Column("summary", Text, nullable=False),
    Column("decided_by", Key),
    Column("decided_at", Moment),
    # Last, because it can be megabytes long and SQLite reads a row from the front.
    Column("command", Text, nullable=False),
    Index(None, "status", "expires_at"),
)
