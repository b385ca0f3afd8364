import pytest

from formats import tables
from formats.tables import Column, TableError, read_table

COLUMNS = [Column("member"), Column("group"), Column("amount", tables.MONEY)]


def members(saved, *rows, columns=COLUMNS):
    return [
        row["member"] for row in read_table(saved("\n".join(["member;group;amount", *rows, ""])), columns)
    ]


@pytest.mark.parametrize(
    "rows",
    [
        *(["A;X;1", "B;Y;2", f"{label};;3"] for label in ("Total", "TOTAL:", "Grand total", "Summe", "Sum")),
        ["Total;;3", "A;X;1", "B;Y;2"],
        ["A;X;1", "B;X;2", ";Total;3"],
        ["A;X;1", "B;Y;2", "Total;X;1", "Total;Y;2"],
        ["A;X;1", "Subtotal;;1", "B;Y;2", "Subtotal;;2", "Total;;3"],
        ["A;X;1", ";X Total;1", "B;Y;2", ";Y Total;2"],
        ["A;X;0,33", "B;X;0,33", "Total;;0,67"],
    ],
)
def test_a_sum_is_left_out_and_reported(saved, warnings, rows):
    assert members(saved, *rows) == ["A", "B"]
    assert len(warnings) == len(rows) - 2
    assert all("is a sum" in each for each in warnings)


@pytest.mark.parametrize("last", ["Total;X;4", "Total;X;", "Total;;many"])
def test_a_total_that_is_not_the_sum_is_refused(saved, last):
    with pytest.raises(TableError, match="row 4, column member: is a row of totals"):
        members(saved, "A;X;1", "B;X;2", last)


def test_names_that_only_contain_the_word_are_ordinary(saved):
    assert members(saved, "A;Total Return;1", "TOTALE;X;1") == ["A", "TOTALE"]
    limits = [*COLUMNS[:2], Column("amount", tables.WHOLE)]
    assert members(saved, "A;X;5", "B;TOTAL;5", columns=limits) == ["A", "B"]


LIST = [Column("member"), Column("group", optional=True), Column("amount", tables.TEXT, optional=True)]


@pytest.mark.parametrize(
    "last",
    [
        *("Total;2 clients;", "TOTAL;;", "Summe;2;", "Count;;2", "Total;Clients: 2;-"),
        *("Total clients;2;", "Total: 2;;", "Total (2 clients);;"),
    ],
)
def test_a_count_below_a_list_is_left_out_and_reported(saved, warnings, last):
    assert members(saved, "A;X;", "B;Y;", last, columns=LIST) == ["A", "B"]
    assert [each.partition(": ")[2] for each in warnings] == ["row 4 is a row of totals, and is left out"]


@pytest.mark.parametrize("last", ["Total;All clients;", "TOTAL;X;"])
def test_a_party_called_total_is_refused(saved, last):
    with pytest.raises(TableError, match="row 3, column member: is a row of totals"):
        members(saved, "A;X;", last, columns=LIST)


def test_a_party_is_checked_in_any_column_and_a_product_may_be_called_total(saved):
    traders = read_table(saved("desk;user\nX;T1\n;Total\n"), [Column("desk"), Column("user")])
    assert traders == [{"desk": "X", "user": "T1"}]
    products = read_table(saved("product;group\nTOTAL;OIL\nTotal;1\n"), [Column("product"), Column("group")])
    assert products == [{"product": "TOTAL", "group": "OIL"}]
