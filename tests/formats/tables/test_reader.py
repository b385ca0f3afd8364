from datetime import UTC, date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
import xlsxwriter

from formats import tables
from formats.tables import Column, TableError, open_table, read_table

COLUMNS = [
    Column("user", aliases=["trader"]),
    Column("tsl_type", tables.keyword(["on_book", "calendar_spread"])),
    Column("limit", tables.WHOLE, blank=True),
    Column("enabled", tables.YES_NO, optional=True, default=True),
]
CLEAN = "user,tsl_type,limit\n007,on_book,9999\nMüller,calendar_spread,\n"
EXPECTED = [
    {"user": "007", "tsl_type": "on_book", "limit": 9999, "enabled": True},
    {"user": "Müller", "tsl_type": "calendar_spread", "limit": None, "enabled": True},
]


def refusal(path, columns=COLUMNS):
    with pytest.raises(TableError) as raised:
        read_table(path, columns)
    return raised.value


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *(CLEAN.replace(",", mark) for mark in ";\t"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n,,\n")),
        *(CLEAN.replace(",", ";").replace("9999", f"9{mark}999") for mark in ",.'’ \xa0\u202f\u2009"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Limits; by user, December\n\n" + CLEAN,
        CLEAN.replace("007", '="007"').replace("9999", '"9,999" '),
        " LIMIT ;Note;TSL Type;Trader\n9999,00;a, b;On-book; 007 \n;;Calendar Spread;Müller",
    ],
)
def test_every_way_of_saving_reads_the_same(saved, content):
    assert read_table(saved(content), COLUMNS) == EXPECTED


def test_the_callers_problems_come_with_the_readers(saved):
    path = saved("Title\nuser,tsl_type,limit\nA,on_book,1.5\nB,on_book,1\n\n,swap,-1\n")
    with pytest.raises(TableError) as raised, open_table(path, COLUMNS) as table:
        table.refuse(table.rows[0], "user", "is unknown")
    places = [(problem.row, problem.column) for problem in raised.value.problems]
    assert places == [(3, "limit"), (4, "user"), (6, "user"), (6, "tsl_type"), (6, "limit")]
    assert f"{path}, row 3, column limit: '1.5' is not a whole number" in raised.value.message


def test_a_repeat_is_dropped_and_a_contradiction_refused(saved):
    path = saved("user,tsl_type,limit\nA,on_book,1\nA,on_book,1\nA,on_book,2\n")
    expected = "row 4, column limit: contradicts row 2"
    with pytest.raises(TableError, match=expected), open_table(path, COLUMNS) as table:
        assert len(table.unique("user", "tsl_type")) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("a,b\n1,2\n", "no header found"),
        ("user,limit\n", "column tsl_type: is missing"),
        ("user,tsl_type,limit,Limit\n", "more than once"),
        ("user,tsl_type,limit\nA,on_book,9,999\n", "if 9,999 is one number"),
        ("user,tsl_type,limit,note\nA,on_book,9,999,\n", "if 9,999 is one number"),
        ('user,tsl_type,limit,note\nA,on_book,1,"x\nB,on_book,2,\n', "row 2: a quotation mark"),
        ("user,tsl_type,limit\nA,on_book,1\nB,on_book", "row 3: has too few cells"),
        ("user,tsl_type,limit\nA\x1b[2J,on_book,1\n", r"'A\x1b[2J' holds"),
        (CLEAN.encode("utf-16")[:-1], "is cut off"),
        (CLEAN.replace("Müller", "Петров").encode("cp1251"), "row 3, column user: 'Ïåòðîâ' seems to be"),
        (CLEAN.replace("Müller", "タナカ").encode("cp932"), "seems to be in another encoding"),
        (CLEAN.encode() + b"Ren\xe9,on_book,1\n", "row 3, column user: 'MÃ¼ller' seems to be"),
        ("user,tsl_type,limit\nA\0,on_book,1\n", "row 2: holds a NUL"),
        (b"PK\x03\x04 and no more", "is damaged"),
    ],
)
def test_a_bad_file_names_its_cause(saved, content, cause):
    assert cause in refusal(saved(content)).message


def test_missing_and_oversized_files_are_refused(tmp_path):
    path = tmp_path / "big.csv"
    assert "cannot be read" in refusal(path).message
    with path.open("wb") as stream:
        stream.truncate(200_000_001)
    assert "larger than 200 MB" in refusal(path).message


@pytest.mark.parametrize(
    ("kind", "cells", "first"),
    [
        (tables.SIGNED_WHOLE, ["−1.200"], -1200),
        (tables.SIGNED_WHOLE, ["(1,200)"], -1200),
        (tables.MONEY, ["1.234.567,89"], Decimal("1234567.89")),
        (tables.MONEY, ["20.000", "0,5"], 20000),
        (tables.EUROS, ["20.000 €", "0,50 €"], 20000),
        (tables.EUROS, ["EUR 1,234.50"], Decimal("1234.5")),
        (tables.EUROS, [" -   € "], 0),
        (tables.WHOLE, ["500.000", "9999.00", "1,000,000"], 500_000),
        (tables.SIGNED_DECIMAL, ["1 234,5-"], Decimal("-1234.5")),
        (tables.DECIMAL, ["1,085", "1,0852"], Decimal("1.085")),
        (tables.DATE, ["01.02.2026"], date(2026, 2, 1)),
        (tables.DATE, ["01/02/2026", "01/13/2026"], date(2026, 1, 2)),
        (tables.DATE, ["21-Dec-26"], date(2026, 12, 21)),
        (tables.date_time(UTC), ["2026-12-21 2:30 PM"], datetime(2026, 12, 21, 14, 30, tzinfo=UTC)),
        (tables.date_time(ZoneInfo("CET")), ["2026-07-01 9:00"], datetime(2026, 7, 1, 7, tzinfo=UTC)),
    ],
)
def test_numbers_and_dates(saved, kind, cells, first):
    path = saved("value;\n" + "".join(f"{cell};\n" for cell in cells))
    assert read_table(path, [Column("value", kind)])[0]["value"] == first


@pytest.mark.parametrize(
    ("kind", "cell", "cause"),
    [
        (tables.WHOLE, "0.500", "not a whole number"),
        (tables.WHOLE, "99,99", "not a whole number"),
        (tables.WHOLE, "9" * 19, "too large"),
        (tables.MONEY, "1.23457E+11", "rounded"),
        (tables.MONEY, "20.000", "may mean 20000 or 20.000"),
        (tables.WHOLE, "500.000;\n7500.000", "may mean 500000 or 500.000"),
        (tables.EUROS, "-€5", "is negative"),
        (tables.EUROS, "5 CHF", "not a number"),
        (tables.MONEY, "NaN", "not a number"),
        (tables.YES_NO, "-1", "not one of yes, no"),
        (tables.DATE, "01/02/2026", "may mean 2026-01-02 or 2026-02-01"),
        (tables.date_time(ZoneInfo("CET")), "2026-10-25 02:30", "change of the clocks"),
    ],
)
def test_doubtful_values_are_refused(saved, kind, cell, cause):
    assert cause in refusal(saved(f"value;\n{cell};\n"), [Column("value", kind)]).message


def workbook(path, *sheets):
    with xlsxwriter.Workbook(path) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows, 2):
                sheet.write_row(number, 1, row)
    return path


def test_the_sheet_with_the_table_is_found(tmp_path):
    rows = [["User", "TSL type", "Limit"], ["007", "on_book", 9999], ["Müller", "calendar_spread"]]
    assert read_table(workbook(tmp_path / "a.xlsx", [["Read me"]], rows), COLUMNS) == EXPECTED
    assert "keep one" in refusal(workbook(tmp_path / "b.xlsx", rows, rows)).message


def test_a_merged_cell_is_not_a_blank(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:C2", "Limits")
        for number, row in enumerate([["user", "tsl_type", "limit"], ["A", "on_book"], ["B", "on_book"]], 2):
            sheet.write_row(number, 0, row)
        sheet.merge_range("C4:C6", "100")
    (problem,) = refusal(tmp_path / "a.xlsx").problems
    assert (problem.row, problem.column, "is merged" in problem.cause) == (5, "limit", True)


def test_a_spreadsheet_error_is_not_a_blank(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["user", "tsl_type", "limit"], ["A", "on_book"], ["B", "tes", 9.999]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula(1, 2, "=1/0", None, "#DIV/0!")
    message = refusal(tmp_path / "a.xlsx").message
    assert "row 2, column limit: holds a spreadsheet error" in message
    assert "row 3, column limit: '9.999' is not a whole number" in message
