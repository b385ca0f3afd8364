"""The one reader and writer of users' tables, as CSV or xlsx.

    columns = [Column("member", ID), Column("amount", MONEY), Column("note", TEXT, optional=True)]
    with open_table(path, columns) as table:
        for row in table.rows:
            if row["member"] not in known:
                table.refuse(row, "member", "is not a member")

Leaving the block raises one `TableError` with the reader's problems and the caller's. What is read but
deserves a word, such as an unused column, goes to `formats.reading`.
"""

from formats.reading import Progress
from formats.tables.columns import CURRENCY, ID, MEMBER_ID, TEXT, YES_NO, Column, Kind, keyword
from formats.tables.dates import DATE, date_time
from formats.tables.numbers import DECIMAL, EUROS, MONEY, SIGNED_DECIMAL, SIGNED_WHOLE, WHOLE
from formats.tables.problems import Problem, TableError
from formats.tables.reader import open_table, read_table
from formats.tables.table import Row, Table
from formats.tables.writer import table_writer, write_table

__all__ = [
    "CURRENCY", "DATE", "DECIMAL", "EUROS", "ID", "MEMBER_ID", "MONEY", "SIGNED_DECIMAL", "SIGNED_WHOLE",
    "TEXT", "WHOLE", "YES_NO", "Column", "Kind", "Problem", "Progress", "Row", "Table", "TableError",
    "date_time", "keyword", "open_table", "read_table", "table_writer", "write_table",
]  # fmt: skip
