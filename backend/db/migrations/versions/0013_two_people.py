"""Who has seen a user's password, and the stops of traders that wait for a member's return to a clearer."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("users", sa.Column("password_seen_by", sa.JSON()))
    op.execute("UPDATE users SET password_seen_by = '[]'")
    op.create_table(
        "pretrade_suspended_trader_stops",
        sa.Column("member", KEY, nullable=False),
        sa.Column("trader", KEY, nullable=False),
        sa.Column("stopped_by", KEY, nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("member", "trader", "stopped_by", name="pk_pretrade_suspended_trader_stops"),
    )
