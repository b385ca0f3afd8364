"""FIX gateways, as they last reported."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    key = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
    op.create_table(
        "gateways",
        sa.Column("organisation", key, nullable=False),
        sa.Column("name", key, nullable=False),
        sa.Column("mode", sa.Text(), nullable=False),
        sa.Column("trouble", sa.Text()),
        sa.Column("reported_at", sa.BigInteger(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("unbooked_alert_at", sa.BigInteger()),
        sa.Column("unbooked_alerted", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("organisation", "name", name="pk_gateways"),
    )
