"""Working orders and the counts of limits move into a journal."""

import json
import secrets
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

COUNTS = {
    "interval": ["window_ends_ms", "transactions", "lots", "violations"],
    "book": [
        *(f"working_{name}" for name in ("volume", "delta_long", "delta_short", "vega_long", "vega_short")),
        "blocks",
        "quiet_until_ms",
    ],
}
SLICE = 3_000


def upgrade() -> None:
    journal = op.create_table(
        "pretrade_journal",
        sa.Column("position", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("tick", sa.BigInteger(), nullable=False),
        sa.Column("changes", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("position", name="pk_pretrade_journal"),
    )
    op.create_table(
        "pretrade_compaction_lease",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("until", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_pretrade_compaction_lease"),
    )
    position = 0
    for part, values in _changes():
        position += len(values)
        row = {"position": position, "token": secrets.token_hex(8), "tick": 0}
        op.bulk_insert(journal, [row | {"changes": json.dumps({part: values})}])

    op.drop_table("pretrade_orders")
    for limit_type, names in COUNTS.items():
        for name in names:
            op.drop_column(f"pretrade_{limit_type}_limits", name)


def _changes() -> Iterator[tuple[str, Any]]:
    connection = op.get_bind()
    orders = sa.Table("pretrade_orders", sa.MetaData(), autoload_with=connection)
    # Its columns after the first three are an order's terms, in their order.
    for rows in connection.execute(sa.select(orders)).partitions(SLICE):
        yield "orders", [[row.id, row[3:], row.quantity, row.entered_ms] for row in rows]
    for limit_type, names in COUNTS.items():
        counts = sa.text(f"SELECT scope, {', '.join(names)} FROM pretrade_{limit_type}_limits")
        for rows in connection.execute(counts).partitions(SLICE):
            yield "counts", {f"{limit_type}\x1f{row[0]}": row[1:] for row in rows}
