"""Figure snapshots, stop documentation, handovers and the webhook."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "documentation",
        sa.Column("stop", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("member", KEY, nullable=False),
        sa.Column("clearer", KEY, nullable=False),
        sa.Column("due_on", sa.Date(), nullable=False),
        sa.Column("completed_at", sa.BigInteger(), nullable=True),
        sa.Column("deletion", sa.BigInteger(), nullable=True),
        sa.Column("revocation", sa.BigInteger(), nullable=True),
        sa.Column("statement", sa.BigInteger(), nullable=True),
        sa.Column("standing", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("stop", name="pk_documentation"),
    )
    op.create_index("ix_documentation_clearer_completed_at", "documentation", ["clearer", "completed_at"])
    op.create_index("ix_documentation_member", "documentation", ["member"])
    op.create_table(
        "handovers",
        sa.Column("organisation", KEY, nullable=False),
        sa.Column("seq", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.Column("user_id", KEY, nullable=False),
        sa.Column("note", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("organisation", "seq", name="pk_handovers"),
    )
    op.create_table(
        "snapshots",
        sa.Column("member", KEY, nullable=False),
        sa.Column("taken_at", sa.BigInteger(), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("member", name="pk_snapshots"),
    )
    op.create_table(
        "webhook",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("delivered", sa.BigInteger(), nullable=False),
        sa.Column("busy_until", sa.BigInteger(), nullable=False),
        sa.Column("turn", sa.BigInteger(), nullable=True),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("last_error", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_webhook"),
    )
