"""Tables as a firm keeps them, and not as the template has them."""

import pytest
import xlsxwriter

from formats.folder.reader import read_folder
from formats.member_figures import Options
from formats.reading import collected_warnings
from tests.support.folders import opened, write

CLIENTS = ["Client Code;Client Name;Currency", "ACME1;Acme;EUR", "BOLT2;Bolt;EUR"]


def folder_with(path, *lines, clients=CLIENTS):
    write(path / "clients.csv", *clients)
    write(path / "a sheet.csv", *lines)
    return read_folder(path, Options(), "MYFRM")


def limits(folder):
    assert folder.problems == []
    return [(each.member, each.risk_type, each.level, each.amount) for each in folder.risk_limits]


async def test_three_workbooks_with_totals_halt_the_client_that_is_over_its_limit(tmp_path):
    sheets = {
        "clients": [["Client Code", "Client Name"], ["ACME1", "A"], ["BOLT2", "B"], ["Total", "2 clients"]],
        "limits": [
            ["Client Code", "Client Name", "Warning Level (EUR)", "Margin Limit (EUR)", "Next Review"],
            ["ACME1", "A", 8_000, 10_000, "May"],
            ["BOLT2", "B", 4_000, 5_000, "May"],
            ["Total", None, 12_000, 15_000],
        ],
        "margin": [
            ["Client Code", "Total Margin (EUR)", "Limit Utilisation %"],
            ["ACME1", 7_000, 0.7],
            ["BOLT2", 6_000, 1.2],
            ["Total", 13_000],
        ],
    }
    for name, rows in sheets.items():
        with xlsxwriter.Workbook(tmp_path / f"{name}.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate([[f"Client {name}"], [], *rows]):
                sheet.write_row(number, 0, row)
    with collected_warnings() as warnings:
        async with opened(tmp_path, "MYFRM") as (client, _):
            members = {each.id: each.status for each in await client.members()}
    assert members == {"MYFRM": "ACTIVE", "ACME1": "ACTIVE", "BOLT2": "HALT"}
    said = "\n".join(warnings)
    assert "'Warning Level (EUR)' is taken as the TMR warning limit (level 1)" in said
    assert "'Margin Limit (EUR)' is taken as the TMR halt limit (level 3)" in said


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("Warning Level (EUR);Margin Limit (EUR)", "1000;2000", [("TMR", 1, 1000), ("TMR", 3, 2000)]),
        ("TMR L1;TMR L2;TMR L3", "1000;;3000", [("TMR", 1, 1000), ("TMR", 3, 3000)]),
        ("CASH Halt;NDM Warning", "1000;2000", [("CASH", 3, 1000), ("NDM", 1, 2000)]),
        ("Risk type;Level 1;Level 2", "CULI;1000;2000", [("CULI", 1, 1000), ("CULI", 2, 2000)]),
        ("Risk type;Warning;Limit", "NDM;1000;2000", [("NDM", 1, 1000), ("NDM", 3, 2000)]),
    ],
)
def test_limits_may_have_a_column_for_each_level(tmp_path, header, row, expected):
    folder = folder_with(tmp_path, f"Client;{header}", f"ACME1;{row}")
    assert limits(folder) == [("ACME1", *each) for each in expected]


def test_a_setting_of_a_level_that_its_row_does_not_set_is_named(tmp_path):
    header = "Client;TMR Warning;TMR Slowdown;delay_ms;delete_orders"
    with collected_warnings() as warnings:
        folder = folder_with(tmp_path, header, "ACME1;1000;2000;500;yes", "BOLT2;1000;;500;no")
    assert [each.delay_ms for each in folder.risk_limits] == [None, 500, None]
    assert [text.partition(".csv: ")[2] for text in warnings[-2:]] == [
        "column delay_ms is not used in the rows that set no slowdown: 3",
        "column delete_orders is not used in the rows that set no halt: 2",
    ]


@pytest.mark.parametrize("party", ["Client", "Client;Client Name"])
@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("Limit (EUR)", "'Limit (EUR)' looks like a limit, but lacks its risk_type and level"),
        ("Margin Limit", "lacks its level"),
        ("Warning;Halt", "'Warning' looks like a limit, but lacks its risk_type"),
        ("TMR Halt;CASH Halt;Warning", "'Warning' looks like a limit, but lacks its risk_type"),
        ("TMR Halt;TMR Limit", "'TMR Limit' looks like a limit, but lacks its level"),
        ("TMR Halt;Margin Stop", "is the same limit as 'TMR Halt'"),
        ("Initial Margin Limit", "not like one on TMR"),
        ("TMR Halt;Credit Limit", "not like one on TMR"),
        ("Warning %;Margin Limit", "is in '%'"),
        ("TMR Halt (EUR m)", "is in 'm'"),
        ("TMR Warning (USD);TMR Halt (EUR)", "several currencies"),
        (
            "Exposure (EUR)",
            "looks like figures, with 'Exposure (EUR)', but needs the column member and one of",
        ),
        ("Total Margin;Margin Limit", "holds figures, so 'Margin Limit' would set no limit"),
    ],
)
def test_unclear_limits_or_figures_stop_the_load(tmp_path, party, header, cause):
    cells = ["ACME1", *["1000"] * f"{party};{header}".count(";")]
    problems = folder_with(tmp_path, f"{party};{header}", ";".join(cells)).problems
    assert {each.file for each in problems} == {str(tmp_path / "a sheet.csv")}
    assert cause in str(problems[0])


@pytest.mark.parametrize("party", ["Client Name", "Customer"])
def test_limits_without_the_members_ids_stop_the_load(tmp_path, party):
    assert "member" in str(folder_with(tmp_path, f"{party};TMR Halt", "Acme;1000").problems[0])


def test_a_list_of_clients_may_mention_a_limit_if_the_limits_have_a_file(tmp_path):
    clients = ["Client;Name;Ccy;Credit Limit", "ACME1;Acme;EUR;9000"]
    folder = folder_with(tmp_path, "Client;TMR Halt", "ACME1;1000", clients=clients)
    assert limits(folder) == [("ACME1", "TMR", 3, 1000)]


def test_clients_without_a_firm_give_one_problem_that_names_the_option(tmp_path):
    write(tmp_path / "clients.csv", "Client;Name", "ACME1;Acme", "BOLT2;Bolt")
    write(tmp_path / "margin.csv", "Client;Total Margin (EUR)", "ACME1;1")
    folder = read_folder(tmp_path, Options())
    [problem] = folder.problems
    assert "does not say who clears these members: if they are your clients, give --firm" in problem.cause
    assert all(member.currency for _, member in folder.members)
