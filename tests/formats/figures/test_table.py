from decimal import Decimal

import pytest

from formats.figures.reader import read_figures
from formats.tables import TableError
from tests.support.reports import EXAMPLES


def read(tmp_path, text):
    (tmp_path / "figures.csv").write_text(text)
    return {each.member: each.known() for each in read_figures(tmp_path).members}


def test_a_clearer_without_a_row_gets_the_sum():
    clearer = read_figures(EXAMPLES / "figures/figures.csv").members[0]
    assert (clearer.member, clearer.known()["total_margin"]) == ("ALPFR", Decimal("43600000.50"))


def test_a_clearers_own_row_is_its_total_and_a_blank_is_left_out(tmp_path):
    found = read(tmp_path, "Member;Clearer;Total Margin;Option premium\nNOVLO;ALPFR;1,5;\nALPFR;;9;-2\n")
    assert found == {
        "ALPFR": {"total_margin": 9, "option_premium": -2},
        "NOVLO": {"total_margin": Decimal("1.5")},
    }


def test_a_members_blank_leaves_its_clearers_sum_unknown(tmp_path):
    found = read(tmp_path, "member,clearer,total_margin,spread_margin\nNOVLO,ALPFR,,1\nORBAM,ALPFR,5,2\n")
    assert found["ALPFR"] == {"spread_margin": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("member,note\nNOVLO,1\n", "has none of the columns total_margin"),
        ("member,total_margin\nNOVLO,1\nTotal,2\n", "row 3, column member: is a row of totals"),
        ("member,account,total_margin\nNOVLO,A1,9\nNOVLO,P1,9\n", "row 3, column member: repeats row 2"),
        ("member,ccy,Total Margin (USD)\nNOVLO,EUR,9\n", "row 2, column currency: is EUR, but the header"),
        ("member,TMR (USD),VM (EUR)\nNOVLO,9,1\n", "has amounts in several currencies"),
        ("member,as of,TMR\nNOVLO,2026-01-15 14:00,9\nORBAM,,1\n", "row 3, column taken_at: is blank"),
        ("member,total_margin\nNOV,1\n", "row 2, column member"),
        ("member,total_margin\nNOVLO,1\nNOVLO,2\n", "row 3, column total_margin: contradicts row 2"),
        (
            "member,clearer,currency,total_margin\nNOVLO,ALPFR,EUR,1\nORBAM,ALPFR,CHF,1\n",
            "row 3, column curr",
        ),
    ],
)
def test_a_bad_table_is_refused(tmp_path, text, message):
    with pytest.raises(TableError, match=message):
        read(tmp_path, text)
