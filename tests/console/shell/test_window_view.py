import pytest

from console.shell.panes import Pane
from console.shell.table_view import WindowView
from domain.errors import Invalid
from widgets.columns import Column
from widgets.table import Window

TOTAL = 45_000_000


class Numbers(WindowView):
    title = "Numbers"
    columns = [Column("Number", str, 10)]
    fetched = 0

    def key(self, row):
        return row

    def _all(self, query):
        if not query.filter.isdecimal() and query.filter:
            raise Invalid("bad_filter", "Filter by a divisor.")
        numbers = range(0, TOTAL, int(query.filter or 1))
        return numbers[::-1] if query.descending else numbers

    async def window(self, query, offset, limit):
        self.fetched += limit
        return Window(list(self._all(query)[offset : offset + limit]), len(self._all(query)))

    async def locate(self, query, row):
        return self._all(query).index(row) if row in self._all(query) else None


@pytest.fixture
async def numbers(open_console):
    return await open_console(panes=[Pane(1, "Numbers", lambda: [Numbers])])


async def test_45_million_rows_with_no_server(numbers):
    await numbers.type("Gkk")
    assert "44,999,998 of 45,000,000" in numbers.text
    assert numbers.view.row == 44_999_997
    assert numbers.view.fetched <= 900


async def test_the_cursor_keeps_its_row_through_a_sort_and_a_filter(numbers):
    await numbers.type("jjjjjjO")
    assert (numbers.view.row, numbers.view.table.cursor) == (6, TOTAL - 7)
    await numbers.type("/3\nk")
    assert numbers.view.row == 9


async def test_a_refused_filter_shows_no_rows_of_the_last_one(numbers):
    await numbers.type("/x\n")
    assert "Filter by a divisor." in numbers.text
    assert numbers.view.row is None


async def test_an_export_goes_through_all_windows(numbers, tmp_path):
    await numbers.type(f"/10000\nE{tmp_path}/n.csv\n")
    assert (tmp_path / "n.csv").read_text().split() == ["number", *map(str, range(0, TOTAL, 10_000))]
