from sqlalchemy import BigInteger, Column, Table

from backend.db.schema import Key, Moment, metadata

# The newest snapshot that each member's figures came from.
snapshots = Table(
    "snapshots",
    metadata,
    Column("member", Key, primary_key=True),
    Column("taken_at", Moment, nullable=False),
    Column("number", BigInteger, nullable=False),
)
