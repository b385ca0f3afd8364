from sqlalchemy import JSON, BigInteger, Boolean, Column, Date, Integer, Table, Text

from backend.db.schema import Amount, Key, Moment, metadata
from backend.features.default import packed

fx_contracts = Table(
    "fx_contracts",
    metadata,
    Column("contract", Key, primary_key=True),
    Column("version", BigInteger, nullable=False),
    # The latest close whose positions are known, and the last day on which a close-out changed them.
    Column("book_day", Date),
    Column("changed_on", Date),
    Column("delisted_at", Moment),
    # A delisting of which the house has given notice.
    Column("delists_at", Moment),
    Column("final_price", Amount),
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

fx_books = Table(
    "fx_books",
    metadata,
    Column("contract", Key, primary_key=True),
    Column("day", Date, primary_key=True),
    # Member, account, tier, the position at the close, and what is still open of it.
    *packed.columns(),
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

fx_efforts = Table(
    "fx_efforts",
    metadata,
    Column("case_id", Key, primary_key=True),
    *packed.columns(),
)

fx_close_outs = Table(
    "fx_close_outs",
    metadata,
    Column("case_id", Key, primary_key=True),
    Column("contract", Key, primary_key=True),
    Column("price", Amount, nullable=False),
    Column("at", Moment, nullable=False),
    # Member, account, tier, the terminated position and its cash.
    *packed.columns(),
)

fx_attributions = Table(
    "fx_attributions",
    metadata,
    Column("case_id", Key, primary_key=True),
    Column("contract", Key, primary_key=True),
    Column("side", Text, nullable=False),
    Column("quantity", BigInteger, nullable=False),
    Column("seed", BigInteger, nullable=False),
    # The opposite positions as they stood: account, tier and position.
    *packed.columns(),
)
