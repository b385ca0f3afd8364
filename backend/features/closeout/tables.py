from sqlalchemy import JSON, Column, Table

from backend.db.schema import Key, metadata
from backend.features.default import packed

# Each member's latest difference claim. `notice` is all but its workings, which are packed.
claims = Table(
    "difference_claims",
    metadata,
    Column("member", Key, primary_key=True),
    Column("notice", JSON, nullable=False),
    *packed.columns(),
)
