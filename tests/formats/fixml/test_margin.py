from decimal import Decimal

import pytest

from formats.figures.reader import read_figures
from formats.member_figures import Options
from formats.tables import TableError
from tests.support.reports import EXAMPLES


def report(amounts, *, account="A1", at="10:00", extra=""):
    sub = f'<Sub ID="{account}" Typ="26"/>' if account else ""
    inner = "".join(f'<MgnAmt Typ="{code}" Amt="{amount}" Ccy="{ccy}"/>' for code, amount, ccy in amounts)
    return (
        f'<MgnReqmtRpt TxnTm="2026-01-15T{at}:00" {extra}><Pty ID="ALPFR" R="4"/>'
        f'<Pty ID="NOVLO" R="1">{sub}</Pty>{inner}</MgnReqmtRpt>'
    )


@pytest.fixture
def read(tmp_path):
    def read(*reports, **options):
        path = tmp_path / "margin.xml"
        path.write_text("<FIXML><Batch>\n" + "\n".join(reports) + "</Batch></FIXML>")
        return list(read_figures(path, Options(**options)).members[-1].values().values())

    return read


def test_the_example():
    clearer, member = read_figures(EXAMPLES / "figures/margin-report.xml").members
    assert list(member.values().values()) == [23_000_000, 6_500_000, 2_500_000, 19_000_000]
    assert (clearer.member, clearer.currency, clearer.values()) == ("ALPFR", "EUR", member.values())


def test_accounts_add_up_and_a_later_report_replaces_an_earlier_one(read):
    reports = [report([(22, 5, "EUR")], at="11:00"), report([(22, 9, "EUR")])]
    assert read(*reports, report([(22, 30, "EUR")], account="P1")) == [35, None, None, None]


def test_nothing_counts_twice(read):
    assert read(report([(22, 5, "EUR"), (2, 6, "EUR"), (3, 7, "EUR")]))[0] == 5
    assert read(report([(11, 5, "EUR"), (1, 6, "EUR")]))[3] == 5
    assert read(report([(22, 5, "EUR")], extra='Clss="X"'), report([(22, 8, "EUR")]))[0] == 8
    assert read(report([(22, 5, "EUR")]), report([(22, 8, "EUR")], account=""))[0] == 8
    assert read(report([(22, 5, "EUR")]), report([(22, 8, "EUR")], extra='RptTyp="2"'))[0] == 5


def test_several_currencies_need_the_clearing_currency_and_a_rate(read):
    mixed = report([(22, 10, "EUR"), (22, 500, "GBX")])
    with pytest.raises(TableError, match="--currency"):
        read(mixed)
    assert read(mixed, currency="EUR")[0] is None
    assert read(mixed, currency="EUR", rates={("GBP", "EUR"): Decimal("1.2")})[0] == 16


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (report([(22, "1,5", "EUR")]), r"line 2, column \d+: MgnAmt Amt '1,5'"),
        (report([(22, 1, "EUR")]).replace('R="1"', 'R="9"'), "names no member"),
        (report([(22, 1, "EUR")], at="25:00"), "TxnTm"),
        (report([(22, 1, "EUR")])[:-20], r"line 2, column \d+: is broken or cut off"),
        ("<TrdgSesStat/>", "holds no MgnReqmtRpt"),
    ],
)
def test_a_bad_report_is_named_with_the_place(read, text, message):
    with pytest.raises(TableError, match=message):
        read(text)


def test_entities_are_never_read(tmp_path):
    (tmp_path / "id").write_text("NOVLO")
    path = tmp_path / "margin.xml"
    path.write_text(f'<!DOCTYPE FIXML [<!ENTITY id SYSTEM "{tmp_path / "id"}">]><FIXML>&id;</FIXML>')
    with pytest.raises(TableError, match="DOCTYPE"):
        read_figures(path)


def test_eurexs_samples_load_as_a_folder(shared_data):
    member = read_figures(shared_data / "fixml").members[-1]
    assert member.member == "DEFFR"
    assert list(member.values().values()) == [Decimal("58054385.70"), 1_739_825, 1_714_286, 20_304]


def test_two_reports_of_one_time_must_agree(read):
    assert read(report([(22, 9, "EUR")]), report([(22, 9, "EUR")]))[0] == 9
    with pytest.raises(TableError, match=r"line 3.*contradicts the one in .*line 2.*neither is later"):
        read(report([(22, 9, "EUR")]), report([(22, 1, "EUR")]))
