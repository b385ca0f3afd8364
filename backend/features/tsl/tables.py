"""TSL data is stored as an append-only journal. Any past or current state is replayed from it."""

from sqlalchemy import BigInteger, Boolean, Column, Integer, Table, Text

from backend.db.schema import Key, Moment, metadata

versions = Table(
    "tsl_versions",
    metadata,
    Column("version", BigInteger, primary_key=True, autoincrement=False),
    Column("at", Moment, nullable=False, index=True),
    # Tells this version from one with the same number that was rolled back.
    Column("token", Text, nullable=False),
    # Set if this version is a change of clearer: the member that moved.
    Column("moved", Key),
)

# One row per party and participant in a version, so that a large import holds the lock briefly.
changes = Table(
    "tsl_changes",
    metadata,
    Column("version", BigInteger, primary_key=True, autoincrement=False),
    Column("party", Key, primary_key=True),
    # Empty for the exchange.
    Column("participant", Key, primary_key=True),
    # JSON: the lists of `domain.tsl.edits.Edits`.
    Column("edits", Text, nullable=False),
)

drafts = Table(
    "tsl_drafts",
    metadata,
    Column("id", Key, primary_key=True),
    Column("extends", Key, index=True),
    Column("organisation", Key, nullable=False, index=True),
    Column("name", Text, nullable=False),
    Column("created_by", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("base_version", BigInteger, nullable=False),
    Column("partial", Boolean, nullable=False),
    Column("applied", Boolean, nullable=False),
    # The number of edits: in this part, and together with the drafts that it extends.
    Column("own_rows", Integer, nullable=False),
    Column("rows", Integer, nullable=False),
    Column("file", Text),
    Column("row_numbers", Text, nullable=False),
    Column("edits", Text, nullable=False),
)
