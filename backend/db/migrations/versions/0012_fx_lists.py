"""Packs FX positions, terminations, draws and efforts into one row for each list, and dates a delisting."""

import json
import zlib
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("fx_contracts", sa.Column("delists_at", sa.BigInteger()))
    op.add_column("fx_contracts", sa.Column("final_price", sa.Text()))
    books = _create("fx_books", {"contract": KEY, "day": sa.Date()}, {})
    efforts = _create("fx_efforts", {"case_id": KEY}, {})
    case_and_contract = {"case_id": KEY, "contract": KEY}
    close_outs = _create("fx_close_outs", case_and_contract, {"price": sa.Text(), "at": sa.BigInteger()})
    draw = {"side": sa.Text(), "quantity": sa.BigInteger(), "seed": sa.BigInteger()}
    attributions = _create("fx_attributions", case_and_contract, draw)

    _pack("fx_positions", books, "open")
    _pack("fx_terminations", close_outs, "cash")
    for row in op.get_bind().execute(_existing("fx_draws").select()).all():
        _insert(attributions, row, row.pool)
    op.drop_table("fx_draws")
    cases = _existing("fx_cases")
    for row in op.get_bind().execute(sa.select(cases.c.id.label("case_id"), cases.c.state)).all():
        if "efforts" in row.state:
            _insert(efforts, row, row.state.pop("efforts"))
            op.get_bind().execute(cases.update().filter_by(id=row.case_id).values(state=row.state))


def _create(name: str, key: dict[str, Any], others: dict[str, Any]) -> sa.Table:
    kinds: dict[str, Any] = key | others | {"size": sa.Integer(), "packed": sa.LargeBinary()}
    columns = [sa.Column(column, kind, nullable=False) for column, kind in kinds.items()]
    return op.create_table(name, *columns, sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"))


def _existing(name: str) -> sa.Table:
    return sa.Table(name, sa.MetaData(), autoload_with=op.get_bind())


def _pack(name: str, new: sa.Table, last_column: str) -> None:
    old = _existing(name)
    for key in op.get_bind().execute(sa.select(*old.c[tuple(new.primary_key.c.keys())]).distinct()).all():
        rows = op.get_bind().execute(old.select().filter_by(**key._mapping).order_by(*old.primary_key)).all()
        items = [[row.member, row.account, row.tier, row.position, row._mapping[last_column]] for row in rows]
        _insert(new, rows[0], items)
    op.drop_table(name)


def _insert(table: sa.Table, row: sa.Row[Any], items: list[Any]) -> None:
    kept = {name: value for name, value in row._mapping.items() if name in table.c}
    packed = zlib.compress(json.dumps(items).encode())
    op.get_bind().execute(table.insert().values(**kept, size=len(items), packed=packed))
