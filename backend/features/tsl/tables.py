"""TSL data is stored as an append-only journal. Any past or current state is replayed from it."""

from sqlalchemy import BigInteger, Boolean, Column, Index, Integer, Table, Text

from backend.db.schema import Key, Moment, metadata

versions = Table(
    "tsl_versions",
    metadata,
    Column("version", BigInteger, primary_key=True, autoincrement=False),
    Column("at", Moment, nullable=False, index=True),
    # Names the version's pages, and tells it from one with the same number that was rolled back.
    Column("token", Text, nullable=False, index=True),
    # Set if this version is a change of clearer: the member that moved.
    Column("moved", Key),
    info={"append_only": True},
)

# Whose data each version changes.
changes = Table(
    "tsl_changes",
    metadata,
    Column("version", BigInteger, primary_key=True, autoincrement=False),
    Column("party", Key, primary_key=True),
    # Empty for the exchange.
    Column("participant", Key, primary_key=True),
    info={"append_only": True},
)

pages = Table(
    "tsl_pages",
    metadata,
    Column("token", Text, primary_key=True),
    Column("participant", Key, primary_key=True),
    Column("section", Key, primary_key=True),
    Column("page", Integer, primary_key=True, autoincrement=False),
    # The number of edits.
    Column("size", Integer, nullable=False),
    Column("edits", Text, nullable=False),
    Index(None, "participant", "section", "page"),
    info={"append_only": True},
)

# The tokens whose pages are being written, and belong to no version yet.
staged = Table(
    "tsl_staged",
    metadata,
    Column("token", Text, primary_key=True),
    Column("at", Moment, nullable=False),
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
)

# Apart from the headings, so that a large draft can be deleted at once and its edits bit by bit.
draft_edits = Table(
    "tsl_draft_edits",
    metadata,
    Column("id", Key, primary_key=True),
    Column("row_numbers", Text, nullable=False),
    Column("edits", Text, nullable=False),
)
