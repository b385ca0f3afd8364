"""Cases of members in default, difference claims, and settlement prices."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
PACKED = {"size": sa.Integer(), "packed": sa.LargeBinary()}


def upgrade() -> None:
    _create(
        "default_cases",
        {"number": sa.Integer()},
        {"member": KEY, "is_open": sa.Boolean(), "state": sa.JSON()},
    )
    _create("difference_claims", {"member": KEY}, {"notice": sa.JSON(), **PACKED})
    _create("settlement_contracts", {"id": sa.Integer()}, PACKED)
    _create("settlement_house_prices", {"day": sa.Date()}, PACKED)
    _create("settlement_closes", {"day": sa.Date()}, PACKED)
    group_epoch = {"source": KEY, "name": KEY, "epoch": sa.BigInteger()}
    _create("price_outages", group_epoch, {"since_ms": sa.BigInteger(), "cause": sa.Text()})
    op.add_column("price_marks", sa.Column("feed_group", KEY))
    op.add_column("price_marks", sa.Column("epoch", sa.BigInteger()))


def _create(name: str, key: dict[str, Any], others: dict[str, Any]) -> None:
    kinds: dict[str, Any] = key | others
    columns = [sa.Column(each, kind, nullable=False, autoincrement=False) for each, kind in kinds.items()]
    op.create_table(name, *columns, sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"))
