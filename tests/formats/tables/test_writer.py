import csv
import io
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats import tables
from formats.tables import Column, TableError, read_table, write_table

COLUMNS = [
    Column("text", tables.TEXT),
    Column("whole", tables.SIGNED_WHOLE, blank=True),
    Column("price", tables.SIGNED_DECIMAL),
    Column("flag", tables.YES_NO),
    Column("day", tables.DATE),
]
HEADER = [column.name for column in COLUMNS]
TEXTS = ["=1+1", "'=1+1", "-5", "@x", "007", 'a,"b";c', "a\rb", '="x"', "<r>&</r>", "'", "_x000D_"]


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_an_export_imports_again_unchanged(tmp_path, name):
    rows = [(text, -(10**17) - 1, Decimal("151.234"), True, date(2026, 2, 1)) for text in TEXTS]
    rows.append(("x", None, Decimal("-1.085"), False, date(2026, 1, 2)))
    write_table(tmp_path / name, HEADER, rows)
    assert [tuple(row.values()) for row in read_table(tmp_path / name, COLUMNS)] == rows


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.text("='+-@\"\t\r\n,; a1", min_size=1).filter(lambda text: text == text.strip()))
def test_any_text_survives(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "text.csv"
    write_table(path, ["text", "other"], [(text, 1)])
    assert read_table(path, COLUMNS[:1]) == [{"text": text}]


def test_no_cell_opens_as_a_formula():
    stream = io.StringIO()
    write_table(stream, ["a"], [["=1+1", " +A1", "-A1", "@x", -5]])
    assert list(csv.reader(io.StringIO(stream.getvalue())))[1] == ["'=1+1", "' +A1", "'-A1", "'@x", "-5"]


@pytest.mark.parametrize("cell", ["plain", "=1", "a\rb", 'a,"b"\n', None, 0, True, Decimal("1E+3")])
def test_a_batch_is_written_like_a_stream_of_rows(cell):
    rows, batched, streamed = [("x", 1), ("y", cell)], io.StringIO(), io.StringIO()
    write_table(batched, ["a", "b"], rows)
    write_table(streamed, ["a", "b"], iter(rows))
    assert batched.getvalue() == streamed.getvalue()


def test_a_failed_export_keeps_the_earlier_file(tmp_path):
    def rows():
        yield ["new"]
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(TableError, match="cannot be written: No space"):
        write_table(tmp_path / "out.csv", ["a"], rows())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
