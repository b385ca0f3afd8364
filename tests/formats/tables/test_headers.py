import pytest

from formats import tables
from formats.tables import Column, TableError, read_table

COLUMNS = [
    Column("member"),
    Column("trader", optional=True),
    Column("currency", optional=True),
    Column("variation_margin", tables.SIGNED_DECIMAL, optional=True),
    Column("loss", tables.EUROS, optional=True),
    Column("collar_percent", tables.DECIMAL, optional=True),
    Column("enabled", tables.YES_NO, optional=True),
    *(
        Column(name, tables.WHOLE, optional=True)
        for name in ("delta_long", "delta_short", "volume", "max_lots", "max_long")
    ),
]


def filled(saved, header):
    (row,) = read_table(saved(f"member;{header}\nNOVLO{';1' * len(header.split(';'))}\n"), COLUMNS)
    return {name for name, value in row.items() if value} - {"member"}


@pytest.mark.parametrize(
    ("header", "names"),
    [
        *(
            (each, {"trader"})
            for each in ("Trader ID", "TraderID", "trader_no", "User Code", "ID of the trader")
        ),
        *((each, {"currency"}) for each in ("Ccy", "CCY code", "Curr.")),
        *((each, {"delta_long"}) for each in ("Max Delta Long", "Long delta limit", "maxDeltaLong")),
        *((each, {"volume"}) for each in ("Volume (lots)", "Max. Vol [contracts]")),
        *((each, {"variation_margin"}) for each in ("VM", "Var. Margin Amount", "Variation\xa0margin*")),
        *(
            (each, {"variation_margin", "currency"})
            for each in ("Variation Margin (EUR)", "variation_margin_usd", "Variation margin in €", "VM [£]")
        ),
        ("Lots", {"max_lots"}),
        ("Collar (%)", {"collar_percent"}),
        ("Enabled (Y/N)", {"enabled"}),
    ],
)
def test_units_fillers_and_abbreviations_are_understood(saved, warnings, header, names):
    assert (filled(saved, header), warnings) == (names, [])


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("Delta", "may mean delta_long or delta_short"),
        ("Long", "may mean delta_long or max_long"),
        ("Trader Name", "may mean trader"),
        ("Trader (as in the gateway)", "may mean trader"),
        ("Varation Margin", "may mean variation_margin"),
        ("Max Variation Margin", "may mean variation_margin"),
        ("Variation Margin of last night", "may mean variation_margin"),
        ("Variation Margin (THB)", "may mean variation_margin"),
        ("VM (EUR);VM (USD)", "appears more than once"),
        *(
            (f"Variation Margin {unit}", "in full")
            for unit in ("(kEUR)", "EUR m", "('000)", "in millions", "%")
        ),
        ("Volume (EUR)", "a count belongs here"),
        ("Loss (CHF)", "euros belong here"),
    ],
)
def test_a_doubtful_header_is_refused(saved, header, cause):
    with pytest.raises(TableError, match=f"row 1, column .*{cause}"):
        filled(saved, header)


def test_every_unused_column_is_reported(saved, warnings):
    assert filled(saved, "trader;Trader Name;Margin call;;Last changed by user;Name") == {"trader"}
    (warning,) = warnings
    assert warning.endswith("'Trader Name', 'Margin call', 'Last changed by user', 'Name', E (no header)")


def test_a_header_alone_is_reported(saved, warnings):
    assert read_table(saved("member\n"), COLUMNS) == []
    assert warnings[0].endswith("holds no rows, only a header")


@pytest.mark.parametrize("title", ["Amounts in thousands", "Margins (kEUR)", "EUR m", "in €'000"])
def test_a_title_that_scales_the_amounts_is_refused(saved, title):
    with pytest.raises(TableError, match="row 2, column variation_margin: the title says"):
        read_table(saved(f"{title}\nmember;VM\nNOVLO;1\n"), COLUMNS)


def test_a_currency_that_the_table_cannot_hold_is_reported(saved, warnings):
    path = saved("Prices in EUR or USD, 10 a.m., from 1'000 trades\nPrice (USD)\n1\n")
    assert read_table(path, [Column("price", tables.DECIMAL)]) == [{"price": 1}]
    assert "column price is headed USD" in warnings[0]
