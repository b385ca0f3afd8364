from sqlalchemy import Column, Date, Integer, Table

from backend.db.schema import metadata
from backend.features.default import packed

# At most one row, with the contracts that get a settlement price.
listed = Table(
    "settlement_contracts",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    *packed.columns(),
)

# Product, contract and price.
house_prices = Table(
    "settlement_house_prices", metadata, Column("day", Date, primary_key=True), *packed.columns()
)

# Each contract of a day that has ended, with the feed's last price by its reference time.
closes = Table("settlement_closes", metadata, Column("day", Date, primary_key=True), *packed.columns())
