from sqlalchemy import BigInteger, Column, Table, Text

from backend.db.schema import Key, Moment, metadata

# Each organisation's notes and acceptances in order. An acceptance has no note.
handovers = Table(
    "handovers",
    metadata,
    Column("organisation", Key, primary_key=True),
    Column("seq", BigInteger, primary_key=True, autoincrement=False),
    Column("at", Moment, nullable=False),
    Column("user_id", Key, nullable=False),
    Column("note", Text),
)
