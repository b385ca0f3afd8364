"""Prices, positions, order limits, overrides, ended orders, and the confirmation of cancels."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False, autoincrement=False) for name in names]


def _create(name: str, key: str, *columns: sa.Column[Any], rowid: bool = True) -> None:
    primary_key = sa.PrimaryKeyConstraint(*key.split(), name=op.f(f"pk_{name}"))
    op.create_table(name, *columns, primary_key, sqlite_with_rowid=rowid)


def _index_where(name: str, table: str, flag: str) -> None:
    op.create_index(
        name, table, ["member"], sqlite_where=sa.text(f"{flag} = 1"), postgresql_where=sa.text(flag)
    )


def upgrade() -> None:
    _prices()
    _orders()
    _controls()


def _prices() -> None:
    _create(
        "prices",
        "instrument source",
        *_required(KEY, "instrument", "product", "contract", "source"),
        *_required(sa.Text, "price"),
        *_required(sa.BigInteger, "at_ms"),
        *_required(KEY, "feed_group"),
        *_required(sa.BigInteger, "epoch"),
        rowid=False,
    )
    _create(
        "price_groups",
        "source name",
        *_required(KEY, "source", "name"),
        sa.Column("seq", sa.BigInteger),
        *_required(sa.BigInteger, "heard_ms"),
        *_required(sa.Text, "broken_by"),
        *_required(sa.BigInteger, "epoch"),
    )
    _create(
        "price_marks",
        "mark_ms product contract source",
        *_required(sa.BigInteger, "mark_ms"),
        *_required(KEY, "product", "contract", "source"),
        *_required(sa.Text, "price"),
        *_required(sa.BigInteger, "at_ms"),
        rowid=False,
    )


def _orders() -> None:
    _create(
        "pretrade_ended_orders",
        "day id member",
        *_required(sa.Integer, "day"),
        *_required(KEY, "id", "member"),
        *_required(sa.Text, "record"),
        rowid=False,
    )
    _create(
        "pretrade_executions",
        "day execution",
        *_required(sa.Integer, "day"),
        *_required(KEY, "execution"),
        *_required(sa.BigInteger, "lots"),
        rowid=False,
    )
    _create(
        "pretrade_unfinished_day",
        "id",
        *_required(sa.Integer, "id"),
        *_required(sa.Date, "day"),
        *_required(sa.JSON, "contracts"),
        *_required(KEY, "next_member"),
    )
    _create(
        "pretrade_sweeps",
        "member trader",
        *_required(KEY, "member", "trader"),
        *_required(sa.BigInteger, "tick"),
        *_required(sa.Text, "cause"),
    )
    _create(
        "cancels",
        "deletion gateway",
        *_required(sa.BigInteger, "deletion"),
        *_required(KEY, "gateway", "member"),
        *_required(sa.Text, "cause"),
        *_required(sa.BigInteger, "at"),
        *_required(sa.Date, "day"),
        *_required(sa.Integer, "deleted", "confirmed", "outstanding", "lapsed", "observed"),
        *_required(sa.Boolean, "alerted", "is_current"),
    )
    _index_where("ix_cancels_current", "cancels", "is_current")


def _controls() -> None:
    position = "member product account contract subgroup trader"
    _create(
        "pretrade_positions",
        position,
        *_required(KEY, *position.split()),
        *_required(sa.BigInteger, "net"),
        rowid=False,
    )
    _create(
        "pretrade_overrides",
        "id",
        *_required(sa.BigInteger, "id"),
        *_required(KEY, "member", "trader", "product", "side", "granted_by"),
        *_required(sa.BigInteger, "quantity", "expires_ms"),
        *_required(sa.Text, "reason"),
    )
    _create(
        "pretrade_order_limits",
        "scope",
        *_required(KEY, "scope", "member", "product", "account", "subgroup", "trader"),
        *_required(sa.BigInteger, "version"),
        *(sa.Column(name, sa.Text) for name in ("collar_percent", "max_value")),
        *(sa.Column(name, sa.BigInteger) for name in ("max_long", "max_short")),
        *_required(KEY, "set_by"),
        *_required(sa.Boolean, "blocked"),
        rowid=False,
    )
    op.create_index(op.f("ix_pretrade_order_limits_member"), "pretrade_order_limits", ["member"])
    _index_where("ix_pretrade_order_limits_blocked", "pretrade_order_limits", "blocked")
    op.add_column("pretrade_refusals", sa.Column("facts", sa.Text))
