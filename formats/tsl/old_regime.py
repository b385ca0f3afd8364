"""The file of the older regime's maximum order quantities."""

from pathlib import Path

from domain.tsl.book import Book
from domain.tsl.checks import unknown
from domain.tsl.old_regime import MAXIMA, OldLimit, OldRegime
from formats.tables import ID, Column, Row, open_table
from formats.tsl.files import LIMIT, TSL_TYPE, name_column

COLUMNS = [
    name_column("participant"),
    name_column("user", blank=True),
    Column("assignment_group", ID, aliases=["product_assignment_group", "product_group"], optional=True),
    name_column("product", optional=True),
    TSL_TYPE,
    LIMIT,
]
_ASSIGNMENT_COLUMNS = [
    name_column("product"),
    Column("assignment_group", ID, aliases=["product_assignment_group"], optional=True),
]


def read_old_regime(path: Path, products: Path, book: Book) -> OldRegime:
    """A product's assignment group is its product group, unless the products file has a column for it."""
    with open_table(products, _ASSIGNMENT_COLUMNS, long_rows=True) as table:
        groups = {
            row["product"]: row["assignment_group"] or book.products[row["product"]].product_group
            for row in table.unique("product")
        }
    names = set(groups.values())
    with open_table(path, COLUMNS) as table:
        for row in table.rows:
            if fault := _fault(row, book, groups, names):
                table.refuse(row, *fault)
            if row["product"]:
                row["assignment_group"] = None
        rows = table.unique("participant", "user", "assignment_group", "product", "tsl_type")
        return OldRegime([OldLimit._make(row.values()) for row in rows], groups)


def _fault(row: Row, book: Book, groups: dict[str, str], names: set[str]) -> tuple[str, str] | None:
    participant, user, group, product, tsl_type, limit = row.values()
    if participant not in book.participants:
        return "participant", unknown("participant", participant).message
    if user and not book.trader(participant, user):
        return "user", unknown("user", user, participant).message
    if not (product or group):
        return "product", "a product or an assignment group is needed"
    if product and product not in groups:
        return "product", unknown("product", product).message
    if group and group not in names:
        return "assignment_group", unknown("assignment_group", group).message
    if product and group not in (None, groups[product]):
        return "assignment_group", f"{product} is not in {group}"
    if limit and limit > MAXIMA[tsl_type]:
        return "limit", f"{limit:,} is above the older regime's maximum of {MAXIMA[tsl_type]:,}"
    return None
