import pytest
import xlsxwriter

from formats.folder.contents import Contents, contents_of
from formats.folder.reader import read_folder
from formats.folder.template import write_template
from formats.member_figures import Options
from formats.reading import collected_warnings
from formats.tables import TableError
from tests.support.folders import write
from tests.support.reports import EXAMPLES


def test_the_template_is_read_whole_whatever_its_files_are_called(tmp_path):
    for number, path in enumerate(write_template(tmp_path)):
        path.rename(tmp_path / f"export {number}.CSV")
    with collected_warnings() as warnings:
        folder = read_folder(tmp_path, Options())
    assert (folder.problems, warnings, folder.clearers, len(folder.figures)) == ([], [], ["ALPFR"], 1)
    assert set(folder.files) == set(Contents) - {Contents.FIGURES, Contents.CAPACITY, Contents.LOGINS}


def test_the_template_overwrites_nothing(tmp_path):
    write(tmp_path / "members.csv", "mine")
    with pytest.raises(TableError, match=r"already has members\.csv"):
        write_template(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine\n"]


@pytest.mark.parametrize(
    ("header", "contents"),
    [
        ("Client ID;Client Name", Contents.MEMBERS),
        ("member,name,clearer,currency,Initial Margin Multiplier", Contents.MEMBERS),
        ("Member,Name,Ccy,Total Margin (EUR)", Contents.FIGURES),
        ("member,clearer,Totl Margin", Contents.FIGURES),
        ("Member;Name;Ccy;Risk Type;Level;Limit (EUR)", Contents.RISK_LIMITS),
        ("member,risk_type,amount", Contents.RISK_LIMITS),
        ("participant,product,assigned", Contents.CAPACITY),
        ("user,member,name,roles", Contents.LOGINS),
        ("member,telephone", None),
        ("member,group,amount", None),
    ],
)
def test_a_table_is_recognised_by_its_columns(tmp_path, header, contents):
    write(tmp_path / "a.csv", "Exported on Monday", header)
    assert contents_of(tmp_path / "a.csv") is contents


def test_fixml_is_recognised_by_its_messages():
    assert contents_of(EXAMPLES / "arp/limits.xml") is Contents.RISK_LIMITS
    assert contents_of(EXAMPLES / "figures/margin-report.xml") is Contents.FIGURES


def test_a_list_of_clients_needs_no_row_for_the_firm_and_limits_no_maintainer(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "clients.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Client", "Client name"])
        sheet.write_row(1, 0, ["ACME1", "Acme"])
    write(tmp_path / "limits.csv", "Client;Risk type;Level;Limit", "ACME1;TMR;Halt;5'000")
    write(tmp_path / "margin.csv", "Client;Total margin (CHF)", "ACME1;100")
    folder = read_folder(tmp_path, Options(), "MYFRM")
    members = [(each.member, each.clearer, each.currency) for _, each in folder.members]
    assert (folder.problems, members) == ([], [("MYFRM", None, "CHF"), ("ACME1", "MYFRM", None)])
    assert [(each.maintainer, each.level, each.amount) for each in folder.risk_limits] == [
        ("MYFRM", 3, 5_000)
    ]


@pytest.mark.parametrize(
    ("files", "firm", "cause"),
    [
        ({}, None, "holds no table of members"),
        ({"a": ["member,name"]}, None, "lists no member"),
        ({"a": ["member,name", "ALPFR,A"]}, None, "ALPFR is taken for a clearer, and needs one"),
        (
            {"a": ["member,clearer,ccy", "NOVLO,ALPFR,EUR"]},
            "OTHER",
            "cleared by ALPFR, but the firm is OTHER",
        ),
        (dict.fromkeys("ab", ("member,ccy", "ALPFR,EUR")), None, "b.csv: holds members, and so does a.csv"),
    ],
)
def test_the_members_must_be_clear(tmp_path, files, firm, cause):
    for name, lines in files.items():
        write(tmp_path / f"{name}.csv", *lines)
    assert cause in str(read_folder(tmp_path, Options(), firm).problems[0])


def test_a_list_without_a_clearer_is_pointed_out(tmp_path):
    write(tmp_path / "a.csv", "member,currency", "ACME1,EUR", "BOLT2,EUR")
    with collected_warnings() as warnings:
        assert read_folder(tmp_path, Options()).clearers == ["ACME1", "BOLT2"]
    assert "give --firm" in warnings[0]
