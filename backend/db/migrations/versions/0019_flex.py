"""Flexible contracts."""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "flex_products",
        sa.Column("product", KEY, nullable=False),
        sa.Column("place", sa.Integer(), nullable=False),
        sa.Column("terms", sa.JSON(), nullable=False),
        sa.Column("codes", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("product", name="pk_flex_products"),
    )
    op.create_table(
        "flex_standard_series",
        sa.Column("series", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("series", name="pk_flex_standard_series"),
    )
    op.create_table(
        "flex_parts",
        sa.Column("id", KEY, nullable=False),
        sa.Column("trade", KEY, nullable=False),
        sa.Column("made", sa.BigInteger(), nullable=False),
        sa.Column("member", KEY, nullable=False),
        sa.Column("given_up_to", KEY, nullable=True),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("is_open", sa.Boolean(), nullable=False),
        sa.Column("expiry", sa.Date(), nullable=False),
        sa.Column("changed_on", sa.Date(), nullable=False),
        sa.Column("part", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_flex_parts"),
    )
    op.create_index("ix_flex_parts_trade", "flex_parts", ["trade"])
    op.create_index("ix_flex_parts_member", "flex_parts", ["member"])
    op.create_index(
        "ix_flex_parts_series_side_is_open_made", "flex_parts", ["series", "side", "is_open", "made"]
    )
    op.create_table(
        "flex_trade_counts",
        sa.Column("member", KEY, nullable=False),
        sa.Column("count", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("member", name="pk_flex_trade_counts"),
    )
