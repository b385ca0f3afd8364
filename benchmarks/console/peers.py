"""The programs that the console is compared with. Run as a script, in the Python that has them."""

import csv
import sys
from pathlib import Path

from textual.app import App


class Bare(App):
    def compose(self):
        from textual.widgets import Static

        yield Static("ROW000001")


class Stock(App):
    def compose(self):
        from textual.widgets import DataTable

        header, *rows = csv.reader(Path(sys.argv[2]).read_text().splitlines())
        table = DataTable(cursor_type="row")
        table.add_columns(*header)
        table.add_rows(rows)
        yield table


class Fast(App):
    def compose(self):
        from pyarrow.csv import read_csv
        from textual_fastdatatable import DataTable

        yield DataTable(data=read_csv(sys.argv[2]), cursor_type="row")


if __name__ == "__main__":
    {"bare": Bare, "stock": Stock, "fast": Fast}[sys.argv[1]]().run()
