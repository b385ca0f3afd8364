"""The latest prices, the state of each numbered group, and the prices at past five-minute marks."""

from sqlalchemy import BigInteger, Column, Table, Text

from backend.db.schema import Key, metadata

# After `instrument`, the columns are the fields of `domain.prices.feed.Price`.
prices = Table(
    "prices",
    metadata,
    # Product and contract in one, so that a batch finds its prices with one indexed condition.
    Column("instrument", Key, primary_key=True),
    Column("product", Key, nullable=False),
    Column("contract", Key, nullable=False),
    Column("source", Key, primary_key=True),
    Column("price", Text, nullable=False),
    Column("at_ms", BigInteger, nullable=False),
    Column("feed_group", Key, nullable=False),
    Column("epoch", BigInteger, nullable=False),
    sqlite_with_rowid=False,
)

groups = Table(
    "price_groups",
    metadata,
    Column("source", Key, primary_key=True),
    Column("name", Key, primary_key=True),
    Column("seq", BigInteger),
    Column("heard_ms", BigInteger, nullable=False),
    Column("broken_by", Text, nullable=False),
    Column("epoch", BigInteger, nullable=False),
)

# The last price in each five minutes up to and including `mark_ms`. A stale group's prices are left out.
marks = Table(
    "price_marks",
    metadata,
    Column("mark_ms", BigInteger, primary_key=True, autoincrement=False),
    Column("product", Key, primary_key=True),
    Column("contract", Key, primary_key=True),
    Column("source", Key, primary_key=True),
    Column("price", Text, nullable=False),
    Column("at_ms", BigInteger, nullable=False),
    Column("feed_group", Key),
    Column("epoch", BigInteger),
    sqlite_with_rowid=False,
)

# When and why the prices of a group's epoch became stale.
outages = Table(
    "price_outages",
    metadata,
    Column("source", Key, primary_key=True),
    Column("name", Key, primary_key=True),
    Column("epoch", BigInteger, primary_key=True, autoincrement=False),
    Column("since_ms", BigInteger, nullable=False),
    Column("cause", Text, nullable=False),
)
