from sqlalchemy import JSON, BigInteger, Boolean, Column, Integer, Table

from backend.db.schema import Key, metadata

# At most one row. The waterfall always needs the whole fund.
default_fund = Table(
    "default_fund",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("version", BigInteger, nullable=False),
    Column("state", JSON, nullable=False),
)

default_cases = Table(
    "default_cases",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("member", Key, nullable=False),
    Column("is_open", Boolean, nullable=False),
    Column("state", JSON, nullable=False),
)
