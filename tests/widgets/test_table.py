import pytest
from hypothesis import given
from hypothesis import strategies as st

from widgets.columns import Column, arrange
from widgets.table import Query, Table, select
from widgets.text import plain, width_of

COLUMNS = [
    Column("Name", lambda row: row[0], 6),
    Column("Note", lambda row: row[2], 10, grow=5, drop=2),
    Column("Size", lambda row: f"{row[1] or 0:,}", 6, "right", drop=1, value=lambda row: row[1]),
]
ROWS = [("b", 10, "red"), ("a", 9, "blue b"), ("c", None, "red"), ("d", 1000, "")]


def names(rows):
    return "".join(row[0] for row in rows)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (Query(), "bacd"),
        (Query(sort="size"), "abdc"),
        (Query(sort="size", descending=True), "dbac"),
        (Query("RED"), "bc"),
        (Query("red !b"), "c"),
        (Query("name:b"), "b"),
        (Query("!"), "bacd"),
    ],
)
def test_filtering_and_sorting(query, expected):
    assert names(select(ROWS, COLUMNS, query)) == expected


@given(st.permutations(ROWS), st.integers(0, 3))
def test_the_cursor_stays_on_its_row(shuffled, index):
    table = Table(COLUMNS, lambda row: row[0])
    table.show(ROWS)
    table.move_to(index)
    table.show([("new", 1, ""), *shuffled])
    assert table.row == ROWS[index]


@pytest.mark.parametrize(("width", "expected"), [(40, [6, 15, 6]), (27, [6, 11, 6]), (25, [6, 6]), (10, [6])])
def test_columns_give_way_in_order(width, expected):
    assert [room for _, room in arrange(COLUMNS, width)] == expected


@given(st.integers(4, 60), st.integers(2, 8))
def test_every_line_has_the_width(width, height):
    table = Table(COLUMNS, lambda row: row[0])
    table.show(ROWS, 0, 10)
    assert {width_of(line) for line in table.draw(width, height)} == {width}


def test_only_rows_in_view_are_drawn_of_45_million():
    drawn = []
    table = Table([Column("N", lambda row: drawn.append(row) or str(row), 9)], lambda row: row)
    table.show(range(300), 0, 45_000_000)
    table.move_to(45_000_000)
    assert table.row is None
    assert table.lacks_rows()
    table.show(range(44_999_700, 45_000_000), 44_999_700, 45_000_000)
    assert plain(table.draw(20, 11)[-1]).split() == ["▌", "44999999"]
    assert len(drawn) == 10


def test_a_row_that_sinks_under_the_cursor_leaves_the_first_rows_in_view():
    def shown():
        return [plain(line).strip() for line in table.draw(20, 5)[1:]]

    table = Table([Column("Name", str)], key=str)
    table.keeps_top = True
    for order in ("abcdefgh", "bcdefagh", "hbcdefag"):
        table.show(order)
        shown()
    assert shown() == ["h", "b", "… 4 more", "▌ a"]
    table.move_to(table.cursor + 1)
    assert shown() == ["e", "f", "a", "▌ g"]


def test_a_cut_column_takes_unused_room_and_a_number_also_takes_it_from_long_text():
    columns = [Column("ID", str, 10), Column("Name", str, 10, grow=20), Column("Sum", str, 10, "right")]

    def widths(**needs):
        return [room for _, room in arrange(columns, 44, needs)]

    assert widths(id=10, name=20, sum=10) == [10, 20, 10]
    assert widths(id=5, name=30, sum=8) == [5, 27, 8]
    assert widths(id=10, name=30, sum=16) == [10, 14, 16]


@pytest.mark.parametrize("step", [1, -1])
def test_drawing_a_row_ahead_changes_nothing_that_is_shown(step):
    plain_table, ahead = (Table(COLUMNS, lambda row: row[0]) for _ in range(2))
    for table in (plain_table, ahead):
        table.show(ROWS)
        table.move_to(0 if step == 1 else len(ROWS))
    for _ in ROWS:
        assert ahead.draw(40, 3) == plain_table.draw(40, 3)
        assert bool(ahead.draw_ahead(ahead.cursor + step)) == (0 <= ahead.cursor + step < len(ROWS))
        for table in (plain_table, ahead):
            table.move_to(table.cursor + step)
