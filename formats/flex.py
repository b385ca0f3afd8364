"""The files of flexible contracts: their products, and actions on trades."""

from collections.abc import Sequence
from pathlib import Path
from typing import get_args

from domain.errors import Invalid
from domain.flex.products import FlexProduct, Settlement, Style, Underlying
from domain.flex.run import Action, Verb
from domain.flex.series import PutCall, Series, check_shape
from domain.tsl.edits import ProductKind
from formats.records import records
from formats.tables import (
    DATE,
    DECIMAL,
    ID,
    SIGNED_DECIMAL,
    WHOLE,
    YES_NO,
    Column,
    Row,
    Table,
    keyword,
    open_table,
)

_PRODUCTS = [
    Column("product", ID),
    Column("kind", keyword(get_args(ProductKind))),
    Column("underlying", keyword(get_args(Underlying))),
    Column("physical", YES_NO, optional=True, default=False),
    Column("size", DECIMAL, aliases=["contract_size"]),
    Column("minimum", WHOLE, optional=True),
    Column("last_expiry", DATE),
    Column("highest_strike", DECIMAL, optional=True),
    Column("fee", DECIMAL, optional=True),
    Column("fee_cap", DECIMAL, optional=True),
]
_ACTIONS = [
    Column("day", DATE, aliases=["date"]),
    Column("id", ID),
    Column("action", keyword(get_args(Verb))),
    Column("product", ID, optional=True),
    Column("quantity", WHOLE, optional=True),
    Column("last_day", DATE, optional=True),
    Column("settlement", keyword(get_args(Settlement)), optional=True),
    Column("style", keyword(get_args(Style)), optional=True),
    Column("put_call", keyword(get_args(PutCall), {"p": "put", "c": "call"}), optional=True),
    Column("strike", SIGNED_DECIMAL, optional=True),
    Column("new_id", ID, optional=True),
    Column("price", DECIMAL, optional=True),
]
_NEEDED = {"enter": ["product", "quantity", "last_day", "settlement"], "split": ["quantity", "new_id"]}
_OPTIONAL = {"enter": ["style", "put_call", "strike"], "exercise": ["quantity", "price"]}


def read_products(path: Path) -> list[FlexProduct]:
    with open_table(path, _PRODUCTS, holds="products") as table:
        return [product for _, product in records(table, FlexProduct, table.unique("product"))]


def read_actions(path: Path, products: Sequence[FlexProduct]) -> list[Action]:
    """A row that cannot be understood makes a bad file. One that breaks a rule is left to be refused."""
    known, actions = {each.product: each for each in products}, []
    with open_table(path, _ACTIONS, holds="actions") as table:
        for row in table.rows:
            if _is_complete(table, row):
                series = _series(table, row, known) if row["action"] == "enter" else None
                common = row["day"], row["id"], row["action"]
                actions.append(Action(*common, series, row["quantity"], row["new_id"], row["price"]))
    return actions


def _is_complete(table: Table, row: Row) -> bool:
    verb, before = row["action"], len(table.problems)
    needed = _NEEDED.get(verb, [])
    for name in list(row)[3:]:
        if row[name] is None and name in needed:
            table.refuse(row, name, f"is needed to {verb}")
        elif row[name] is not None and name not in needed + _OPTIONAL.get(verb, []):
            table.refuse(row, name, f"does not apply to {verb}: leave it blank")
    return len(table.problems) == before


def _series(table: Table, row: Row, products: dict[str, FlexProduct]) -> Series | None:
    if row["product"] not in products:
        table.refuse(row, "product", f"{row['product']!r} is not in the products file")
        return None
    for _, series in records(table, Series, [row]):
        try:
            check_shape(products[series.product], series)
            return series
        except Invalid as refusal:
            table.refuse(row, refusal.facts["field"], refusal.message)
    return None
