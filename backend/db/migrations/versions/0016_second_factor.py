"""Users' second factors, and the organisations that require one."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("users", sa.Column("totp_key", sa.Text()))
    op.add_column("users", sa.Column("totp_last_step", sa.BigInteger()))
    op.add_column("tokens", sa.Column("must_enrol", sa.Boolean()))
    op.create_table(
        "second_factor_required",
        sa.Column("organisation", KEY, nullable=False),
        sa.PrimaryKeyConstraint("organisation", name="pk_second_factor_required"),
    )
