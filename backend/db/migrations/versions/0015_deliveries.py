"""The webhook's place in the log becomes one row among those of all receivers."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "deliveries",
        sa.Column("receiver", KEY, nullable=False),
        sa.Column("delivered", sa.BigInteger(), nullable=False),
        sa.Column("busy_until", sa.BigInteger(), nullable=False),
        sa.Column("turn", sa.BigInteger(), nullable=True),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("last_error", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("receiver", name="pk_deliveries"),
    )
    op.execute(
        "INSERT INTO deliveries "
        "SELECT 'webhook', delivered, busy_until, turn, failures, last_error FROM webhook"
    )
    op.drop_table("webhook")
