from sqlalchemy import JSON, BigInteger, Boolean, Column, Date, Index, Integer, Table, Text

from backend.db.schema import Key, metadata

products = Table(
    "flex_products",
    metadata,
    Column("product", Key, primary_key=True),
    # The order of listing, which decides who gets a contested code.
    Column("place", Integer, nullable=False),
    Column("terms", JSON, nullable=False),
    Column("codes", JSON, nullable=False),
)

standard_series = Table("flex_standard_series", metadata, Column("series", Text, primary_key=True))

# `part` is a `HeldPart`. The other columns are for finding it.
parts = Table(
    "flex_parts",
    metadata,
    Column("id", Key, primary_key=True),
    Column("trade", Key, nullable=False, index=True),
    # The version with which it was made.
    Column("made", BigInteger, nullable=False),
    Column("member", Key, nullable=False, index=True),
    Column("given_up_to", Key),
    Column("series", Text, nullable=False),
    Column("side", Text, nullable=False),
    Column("is_open", Boolean, nullable=False),
    Column("expiry", Date, nullable=False),
    Column("changed_on", Date, nullable=False),
    Column("part", JSON, nullable=False),
    Index(None, "series", "side", "is_open", "made"),
)

# Each buyer numbers its own trades, so that an ID tells nothing about other members.
trade_counts = Table(
    "flex_trade_counts",
    metadata,
    Column("member", Key, primary_key=True),
    Column("count", BigInteger, nullable=False),
)
