import tracemalloc
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import xlsxwriter

from formats import tables
from formats.reading import reading
from formats.tables import Column, TableError, read_table

COLUMNS = [Column("account"), Column("limit", tables.WHOLE, blank=True)]


@pytest.fixture
def written(tmp_path):
    """A workbook with two rows, after `change(book, sheet)`, and with its XML passed through `rewrite`."""

    def write(change=lambda book, sheet: None, rewrite=lambda xml: xml, **options):
        with xlsxwriter.Workbook(tmp_path / "first.xlsx", options) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate([["account", "limit"], ["A1", 30], ["A2", 10]]):
                sheet.write_row(number, 0, row)
            change(book, sheet)
        with (
            zipfile.ZipFile(tmp_path / "first.xlsx") as old,
            zipfile.ZipFile(tmp_path / "in.xlsx", "w") as new,
        ):
            for name in old.namelist():
                new.writestr(name, rewrite(old.read(name).decode()))
        return tmp_path / "in.xlsx"

    return write


def values(path):
    return {row["account"]: row["limit"] for row in read_table(path, COLUMNS)}


def with_cell(cell):
    return lambda xml: xml.replace('<c r="B2"><v>30</v></c>', cell)


@pytest.mark.parametrize(
    "cell",
    [
        "<c><v>30</v></c>",
        "<c  t = 'n'\n r='B2'> <v>3E1</v> </c>",
        '<x:c xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main" r="B2"><x:v>30</x:v></x:c>',
        '<c r="B2" t="inlineStr"><is><r><t>3</t></r> <r><t>0</t></r><rPh><t>9</t></rPh></is></c>',
        '<c r="B2"><f>10+20</f><v>30</v></c>',
    ],
)
def test_every_spelling_of_a_cell_reads_the_same(written, cell):
    assert values(written(rewrite=with_cell(cell))) == {"A1": 30, "A2": 10}


@pytest.mark.parametrize("guide", ["ei", "", "e" * 70_000], ids=["short", "empty", "in two blocks"])
def test_a_shared_string_may_come_in_runs_and_with_a_guide_to_pronunciation(written, guide):
    runs = f"<si>\n <r><t>A</t></r>\n <r><rPr><b/></rPr><t>_x0031_</t></r><rPh><t>{guide}</t></rPh>\n</si>"
    assert list(values(written(rewrite=lambda xml: xml.replace("<si><t>A1</t></si>", runs)))) == ["A1", "A2"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ('<c t="e" r="B2"><v>#N/A</v></c>', "a spreadsheet error"),
        ("<x:c xmlns:x='urn:x' r='B2' t='e'><x:v>#N/A</x:v></x:c>", "a spreadsheet error"),
        *((f'<c r="B2"><f>1+2</f>{value}</c>', "never calculated") for value in ("", "<v/>", "<v>0</v>")),
    ],
)
def test_a_cell_without_a_value_is_not_a_blank(written, cell, cause):
    with pytest.raises(TableError, match=f"row 2, column limit: holds .*{cause}"):
        values(written(rewrite=with_cell(cell)))


def test_a_formula_that_was_calculated_to_zero_is_read(written):
    def calculated(xml):
        return with_cell('<c r="B2"><f>1-1</f><v>0</v></c>')(xml).replace(' fullCalcOnLoad="1"', "")

    assert values(written(rewrite=calculated))["A1"] == 0


def test_a_doctype_is_never_read(written):
    with pytest.raises(TableError, match="is damaged"):
        values(written(rewrite=lambda xml: xml.replace("<worksheet ", "<!DOCTYPE worksheet><worksheet ")))


def test_hidden_rows_are_reported_and_can_be_left_out(written, warnings):
    path = written(lambda book, sheet: sheet.set_row(2, options={"hidden": True}))
    assert values(path) == {"A1": 30, "A2": 10}
    with reading(skip_hidden_rows=True):
        assert values(path) == {"A1": 30}
    assert "row 3 is hidden, but read" in warnings[0]
    assert "row 3 is hidden, and left out" in warnings[1]


@pytest.mark.parametrize(("code", "shown"), [("0000", "0007"), ('"A"000', "A007"), ("#,##0.00", "7")])
def test_an_id_is_read_as_the_sheet_shows_it(written, code, shown):
    path = written(lambda book, sheet: sheet.write(2, 0, 7, book.add_format({"num_format": code})))
    assert list(values(path)) == ["A1", shown]


@pytest.mark.parametrize("date_1904", [False, True])
def test_dates_are_told_from_amounts_by_their_format(written, date_1904):
    def add(book, sheet):
        sheet.write_row(0, 2, ["day", "at", "amount"])
        sheet.write(1, 2, date(2026, 2, 1), book.add_format({"num_format": 14}))
        sheet.write(1, 3, datetime(2026, 2, 1, 14, 30), book.add_format({"num_format": "dd.mm.yy hh:mm"}))  # noqa: DTZ001
        sheet.write(1, 4, 0.1 + 0.2, book.add_format({"num_format": '[Red][$USD] #,##0.00 "per day"'}))

    kinds = {"day": tables.DATE, "at": tables.date_time(UTC), "amount": tables.MONEY}
    row = read_table(
        written(add, date_1904=date_1904), [Column(*each, blank=True) for each in kinds.items()]
    )[0]
    assert list(row.values()) == [date(2026, 2, 1), datetime(2026, 2, 1, 14, 30, tzinfo=UTC), Decimal("0.3")]


def test_a_far_cell_is_named_and_costs_no_memory(written):
    path = written(lambda book, sheet: sheet.write("XFD1048576", "x"))
    tracemalloc.start()
    try:
        with pytest.raises(TableError, match="row 1048576, column account: is blank"):
            values(path)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()
