"""The default fund and FX Rolling Spot."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "default_fund",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("state", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_default_fund"),
    )
    op.create_table(
        "fx_cases",
        sa.Column("id", KEY, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("running", sa.Boolean(), nullable=False),
        sa.Column("state", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_fx_cases"),
    )
    op.create_index("ix_fx_cases_running", "fx_cases", ["running"])
    op.create_table(
        "fx_contracts",
        sa.Column("contract", KEY, nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("book_day", sa.Date(), nullable=True),
        sa.Column("changed_on", sa.Date(), nullable=True),
        sa.Column("delisted_at", sa.BigInteger(), nullable=True),
        sa.PrimaryKeyConstraint("contract", name="pk_fx_contracts"),
    )
    op.create_table(
        "fx_draws",
        sa.Column("case_id", KEY, nullable=False),
        sa.Column("contract", KEY, nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("quantity", sa.BigInteger(), nullable=False),
        sa.Column("seed", sa.BigInteger(), nullable=False),
        sa.Column("pool", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("case_id", "contract", name="pk_fx_draws"),
    )
    op.create_table(
        "fx_positions",
        sa.Column("contract", KEY, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("member", KEY, nullable=False),
        sa.Column("account", KEY, nullable=False),
        sa.Column("tier", sa.Text(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column("open", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("contract", "day", "member", "account", name="pk_fx_positions"),
    )
    op.create_table(
        "fx_prices",
        sa.Column("contract", KEY, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("settlement", sa.Text(), nullable=True),
        sa.Column("reopening", sa.Text(), nullable=True),
        sa.Column("spot_close", sa.Text(), nullable=True),
        sa.Column("volume", sa.BigInteger(), nullable=True),
        sa.Column("house_settlement", sa.Text(), nullable=True),
        sa.Column("house_reopening", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("contract", "day", name="pk_fx_prices"),
    )
    op.create_table(
        "fx_terminations",
        sa.Column("case_id", KEY, nullable=False),
        sa.Column("contract", KEY, nullable=False),
        sa.Column("member", KEY, nullable=False),
        sa.Column("account", KEY, nullable=False),
        sa.Column("tier", sa.Text(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.Text(), nullable=False),
        sa.Column("cash", sa.Text(), nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("case_id", "contract", "member", "account", name="pk_fx_terminations"),
    )
