"""The time at which a member's figures were taken, beside the time at which they arrived."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("figures", sa.Column("taken_at", sa.BigInteger()))
