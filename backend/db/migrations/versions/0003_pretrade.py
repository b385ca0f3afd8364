"""The pre-trade gate."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "pretrade_book_limits",
        sa.Column("scope", KEY, nullable=False),
        sa.Column("member", KEY, nullable=False),
        sa.Column("product", KEY, nullable=False),
        sa.Column("account", KEY, nullable=False),
        sa.Column("subgroup", KEY, nullable=False),
        sa.Column("trader", KEY, nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("volume", sa.BigInteger(), nullable=True),
        sa.Column("delta_long", sa.BigInteger(), nullable=True),
        sa.Column("delta_short", sa.BigInteger(), nullable=True),
        sa.Column("vega_long", sa.BigInteger(), nullable=True),
        sa.Column("vega_short", sa.BigInteger(), nullable=True),
        sa.Column("working_volume", sa.BigInteger(), nullable=False),
        sa.Column("working_delta_long", sa.BigInteger(), nullable=False),
        sa.Column("working_delta_short", sa.BigInteger(), nullable=False),
        sa.Column("working_vega_long", sa.BigInteger(), nullable=False),
        sa.Column("working_vega_short", sa.BigInteger(), nullable=False),
        sa.Column("blocks", sa.BigInteger(), nullable=False),
        sa.Column("quiet_until_ms", sa.BigInteger(), nullable=False),
        sa.Column("blocked", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("scope", name="pk_pretrade_book_limits"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "ix_pretrade_book_limits_blocked",
        "pretrade_book_limits",
        ["member"],
        sqlite_where=sa.text("blocked = 1"),
        postgresql_where=sa.text("blocked"),
    )
    op.create_index("ix_pretrade_book_limits_member", "pretrade_book_limits", ["member"])
    op.create_table(
        "pretrade_deactivated_contracts",
        sa.Column("product", KEY, nullable=False),
        sa.Column("contract", KEY, nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("trades_from", sa.Date(), nullable=True),
        sa.PrimaryKeyConstraint("product", "contract", name="pk_pretrade_deactivated_contracts"),
    )
    op.create_table(
        "pretrade_interval_limits",
        sa.Column("scope", KEY, nullable=False),
        sa.Column("member", KEY, nullable=False),
        sa.Column("product", KEY, nullable=False),
        sa.Column("account", KEY, nullable=False),
        sa.Column("subgroup", KEY, nullable=False),
        sa.Column("trader", KEY, nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("seconds", sa.Integer(), nullable=False),
        sa.Column("violation_threshold", sa.Integer(), nullable=False),
        sa.Column("max_transactions", sa.BigInteger(), nullable=True),
        sa.Column("max_lots", sa.BigInteger(), nullable=True),
        sa.Column("window_ends_ms", sa.BigInteger(), nullable=False),
        sa.Column("transactions", sa.BigInteger(), nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("violations", sa.BigInteger(), nullable=False),
        sa.Column("blocked", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("scope", name="pk_pretrade_interval_limits"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "ix_pretrade_interval_limits_blocked",
        "pretrade_interval_limits",
        ["member"],
        sqlite_where=sa.text("blocked = 1"),
        postgresql_where=sa.text("blocked"),
    )
    op.create_index("ix_pretrade_interval_limits_member", "pretrade_interval_limits", ["member"])
    op.create_table(
        "pretrade_orders",
        sa.Column("id", KEY, nullable=False),
        sa.Column("quantity", sa.BigInteger(), nullable=False),
        sa.Column("entered_ms", sa.BigInteger(), nullable=False),
        sa.Column("member", KEY, nullable=False),
        sa.Column("trader", KEY, nullable=False),
        sa.Column("subgroup", KEY, nullable=False),
        sa.Column("product", KEY, nullable=False),
        sa.Column("account", KEY, nullable=False),
        sa.Column("side", KEY, nullable=False),
        sa.Column("put_call", KEY, nullable=False),
        sa.Column("tsl_type", KEY, nullable=False),
        sa.Column("kind", KEY, nullable=False),
        sa.Column("contract", KEY, nullable=False),
        sa.Column("good_for_day", sa.Boolean(), nullable=False),
        sa.Column("persistent", sa.Boolean(), nullable=False),
        sa.Column("counterparty", KEY, nullable=False),
        sa.Column("trade_date", KEY, nullable=False),
        sa.PrimaryKeyConstraint("id", "member", name="pk_pretrade_orders"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_pretrade_orders_member", "pretrade_orders", ["member"])
    op.create_table(
        "pretrade_refusal_tallies",
        sa.Column("organisation", KEY, nullable=False),
        sa.Column("total", sa.BigInteger(), nullable=False),
        sa.Column("unreported", sa.JSON(), nullable=False),
        sa.Column("since", sa.BigInteger(), nullable=True),
        sa.Column("due_at", sa.BigInteger(), nullable=True),
        sa.Column("reported_at", sa.BigInteger(), nullable=True),
        sa.PrimaryKeyConstraint("organisation", name="pk_pretrade_refusal_tallies"),
    )
    op.create_table(
        "pretrade_refusals",
        sa.Column("organisation", KEY, nullable=False),
        sa.Column("slot", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("at_ms", sa.BigInteger(), nullable=False),
        sa.Column("member", KEY, nullable=True),
        sa.Column("trader", KEY, nullable=True),
        sa.Column("product", KEY, nullable=True),
        sa.Column("action", KEY, nullable=True),
        sa.Column("id", KEY, nullable=True),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("maximum", sa.BigInteger(), nullable=True),
        sa.Column("actual", sa.BigInteger(), nullable=True),
        sa.Column("private", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("organisation", "slot", name="pk_pretrade_refusals"),
    )
    op.create_table(
        "pretrade_trader_stops",
        sa.Column("member", KEY, nullable=False),
        sa.Column("trader", KEY, nullable=False),
        sa.Column("stopped_by", KEY, nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("member", "trader", "stopped_by", name="pk_pretrade_trader_stops"),
    )
