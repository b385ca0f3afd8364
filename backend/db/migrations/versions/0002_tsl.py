"""Transaction Size Limits."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "tsl_changes",
        sa.Column("version", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("party", KEY, nullable=False),
        sa.Column("participant", KEY, nullable=False),
        sa.Column("edits", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("version", "party", "participant", name="pk_tsl_changes"),
    )
    op.create_table(
        "tsl_drafts",
        sa.Column("id", KEY, nullable=False),
        sa.Column("extends", KEY, nullable=True),
        sa.Column("organisation", KEY, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("created_at", sa.BigInteger(), nullable=False),
        sa.Column("base_version", sa.BigInteger(), nullable=False),
        sa.Column("partial", sa.Boolean(), nullable=False),
        sa.Column("applied", sa.Boolean(), nullable=False),
        sa.Column("own_rows", sa.Integer(), nullable=False),
        sa.Column("rows", sa.Integer(), nullable=False),
        sa.Column("file", sa.Text(), nullable=True),
        sa.Column("row_numbers", sa.Text(), nullable=False),
        sa.Column("edits", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_tsl_drafts"),
    )
    op.create_index("ix_tsl_drafts_extends", "tsl_drafts", ["extends"])
    op.create_index("ix_tsl_drafts_organisation", "tsl_drafts", ["organisation"])
    op.create_table(
        "tsl_versions",
        sa.Column("version", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("moved", KEY, nullable=True),
        sa.PrimaryKeyConstraint("version", name="pk_tsl_versions"),
    )
    op.create_index("ix_tsl_versions_at", "tsl_versions", ["at"])
