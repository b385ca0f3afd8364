"""A plain table: one row for each member, with the columns of `POST /v1/figures`."""

from decimal import Decimal
from pathlib import Path

from domain.arp.figures import FIGURE_NAMES
from domain.calendar import FRANKFURT
from formats.member_figures import Book, LossSign, MemberFigures, Options, newest
from formats.tables import CURRENCY, MEMBER_ID, SIGNED_DECIMAL, Column, Row, Table, date_time, open_table
from formats.tables.problems import bad_file

COLUMNS = [
    Column("member", MEMBER_ID),
    Column("clearer", MEMBER_ID, aliases=["cleared_by"], optional=True),
    Column("currency", CURRENCY, aliases=["clearing_currency"], optional=True),
    Column("taken_at", date_time(FRANKFURT), aliases=["as_of", "timestamp", "date_time"], optional=True),
    *(Column(name, SIGNED_DECIMAL, optional=True) for name in FIGURE_NAMES),
]


def read_figure_table(path: Path, options: Options) -> Book:
    """A clearer's own row is its total. One that has no row gets the sum over its members."""
    with open_table(path, COLUMNS) as table:
        if table.present.isdisjoint(FIGURE_NAMES):
            raise bad_file(path, f"has none of the columns {', '.join(FIGURE_NAMES)}")
        rows = table.unique("member", additive=True)
        listed = {row["member"]: _figures(row, options) for row in rows}
        summed: dict[str, MemberFigures] = {}
        is_dated = any(row["taken_at"] for row in rows)
        for row in rows:
            if is_dated and not row["taken_at"]:
                table.refuse(row, "taken_at", "is blank, though other rows have a time")
            _join_clearer(table, row, listed, summed)
    if not rows:
        raise bad_file(path, "has no rows")
    members = sorted((listed | summed).values(), key=lambda each: each.member)
    return Book(members, newest(members))


def _figures(row: Row, options: Options) -> MemberFigures:
    clearer = row["clearer"] if row["clearer"] != row["member"] else None
    figures = MemberFigures(
        row["member"], clearer, row["currency"] or options.currency, taken_at=row["taken_at"]
    )
    for name in FIGURE_NAMES:
        if row[name] is not None:
            figures.add(name, options.as_owed(name, Decimal(row[name]), LossSign.POSITIVE))
    return figures


def _join_clearer(
    table: Table, row: Row, listed: dict[str, MemberFigures], summed: dict[str, MemberFigures]
) -> None:
    own = listed[row["member"]]
    if own.clearer is None:
        return
    clearer = listed.get(own.clearer) or summed.setdefault(
        own.clearer, MemberFigures(own.clearer, None, own.currency, summed=True)
    )
    if clearer.clearer:
        table.refuse(row, "clearer", f"{own.clearer} is itself cleared by {clearer.clearer}")
    elif clearer.currency != own.currency:
        table.refuse(
            row, "currency", f"must be that of {own.clearer}, which is {clearer.currency or 'blank'}"
        )
    elif clearer.summed:
        clearer.date(own.taken_at)
        # A blank is not 0, so it leaves the sum unknown.
        for name in table.present.intersection(FIGURE_NAMES):
            clearer.add(name, own.amounts.get(name))
