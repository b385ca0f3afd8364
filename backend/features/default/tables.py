from sqlalchemy import JSON, BigInteger, Column, Integer, Table

from backend.db.schema import metadata

# At most one row. The waterfall always needs the whole fund.
default_fund = Table(
    "default_fund",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("version", BigInteger, nullable=False),
    Column("state", JSON, nullable=False),
)
