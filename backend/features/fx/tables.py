from sqlalchemy import JSON, BigInteger, Boolean, Column, Date, Integer, Table, Text

from backend.db.schema import Amount, Key, Moment, metadata

fx_contracts = Table(
    "fx_contracts",
    metadata,
    Column("contract", Key, primary_key=True),
    Column("version", BigInteger, nullable=False),
    # The latest close whose positions are known, and the last day on which a close-out changed them.
    Column("book_day", Date),
    Column("changed_on", Date),
    Column("delisted_at", Moment),
)

fx_prices = Table(
    "fx_prices",
    metadata,
    Column("contract", Key, primary_key=True),
    Column("day", Date, primary_key=True),
    Column("settlement", Amount),
    Column("reopening", Amount),
    Column("spot_close", Amount),
    Column("volume", BigInteger),
    # The house's own prices outrank the imported ones.
    Column("house_settlement", Amount),
    Column("house_reopening", Amount),
)

fx_positions = Table(
    "fx_positions",
    metadata,
    Column("contract", Key, primary_key=True),
    Column("day", Date, primary_key=True),
    Column("member", Key, primary_key=True),
    Column("account", Key, primary_key=True),
    Column("tier", Text, nullable=False),
    Column("position", BigInteger, nullable=False),
    Column("open", BigInteger, nullable=False),
)

fx_cases = Table(
    "fx_cases",
    metadata,
    Column("id", Key, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("number", Integer, nullable=False),
    # Whether anything is still to happen to it.
    Column("running", Boolean, nullable=False, index=True),
    Column("state", JSON, nullable=False),
)

fx_terminations = Table(
    "fx_terminations",
    metadata,
    Column("case_id", Key, primary_key=True),
    Column("contract", Key, primary_key=True),
    Column("member", Key, primary_key=True),
    Column("account", Key, primary_key=True),
    Column("tier", Text, nullable=False),
    Column("position", BigInteger, nullable=False),
    Column("price", Amount, nullable=False),
    Column("cash", Amount, nullable=False),
    Column("at", Moment, nullable=False),
)

fx_draws = Table(
    "fx_draws",
    metadata,
    Column("case_id", Key, primary_key=True),
    Column("contract", Key, primary_key=True),
    Column("side", Text, nullable=False),
    Column("quantity", BigInteger, nullable=False),
    Column("seed", BigInteger, nullable=False),
    # The opposite positions as they stood: account, tier and position.
    Column("pool", JSON, nullable=False),
)
