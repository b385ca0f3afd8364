from sqlalchemy import BigInteger, Column, Integer, Table

from backend.schema import Key, metadata

# Only those that the house has set. The others are the defaults.
maxima = Table(
    "maxima",
    metadata,
    Column("organisation", Key, primary_key=True),
    Column("privilege", Key, primary_key=True),
    Column("level", Integer, nullable=False),
    Column("version", BigInteger, nullable=False),
)
