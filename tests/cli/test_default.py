import csv
import io
from decimal import Decimal
from pathlib import Path

import pytest

from tests.support.cli import riskdesk_on
from tests.support.default import data, run

EXAMPLES = Path(__file__).parents[2] / "examples"
GROUPS = "group,margin,loss\nEQ,1000,400000000\nFI,1000,0\n"
CONTRIBUTIONS = "member,group,amount,rank\nD,EQ,20000000,\nD,FI,10000000,\nS,EQ,100000000,\nS,FI,100000000,\n"
MARKET = "--prices examples/fx/prices.csv --contract AUD/USD"
WATERFALL = "waterfall --groups groups.csv --contributions contributions.csv"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(EXAMPLES)
    Path("groups.csv").write_text(GROUPS)
    Path("contributions.csv").write_text(CONTRIBUTIONS)


def test_the_waterfalls_json():
    result = data(f"{WATERFALL} --defaulter D")
    assert [step["step"] for step in result["steps"]] == list(range(1, 17))
    assert (result["steps"][10]["total"], result["steps"][10]["by_group"]) == (
        "98500000.00",
        {"EQ": "98500000.00", "FI": "0.00"},
    )
    assert result["by_payer"] == {"D": "30000000.00", "S": "198500000.00", "HOUSE": "171500000.00"}
    assert result["uncovered"] == "0.00"


def test_every_option_reaches_the_rules_and_the_csv_adds_up_to_the_loss():
    options = "--defaulter D --defaulter-further 3m --dedicated 0 --ssitg 10m --further-dedicated 2,000,000"
    options += " --assessment-multiple 0.5 --non-default-loss 4m --ssitg-before 5 --rank S:EQ=juniorised"
    result = data(f"{WATERFALL} {options} --member S")
    assert result["by_payer"] == {"D": "33000000.00", "S": "250000000.00", "HOUSE": "11000000.00"}
    assert result["answers"]["touched_above"] == "39000000.00"
    rows = list(csv.DictReader(io.StringIO(run(f"{WATERFALL} {options} --format csv").stdout)))
    assert sum(Decimal(row["amount"]) for row in rows) == 404_000_000
    assert "Is touched above a loss of" in run(f"{WATERFALL} {options} --member S").stdout


def test_rounds_of_losses_are_summed_and_recoveries_refund():
    Path("groups.csv").write_text("group,margin\nEQ,1\nFI,1\n")
    Path("contributions.csv").write_text(CONTRIBUTIONS + "E,EQ,0,agent\nF,FI,0,\n")
    Path("l.csv").write_text("defaulter,group,loss,round\nF,FI,7,10\nD,EQ,40000000,2\nE,EQ,5,2\n")
    line = f"{WATERFALL} --losses l.csv --dedicated 0 --recovered D=4m"
    result = data(line)
    assert [each["defaulters"] for each in result["rounds"]] == [["D", "E"], ["F"]]
    assert (result["by_payer"]["S"], result["refunds"]["by_member"]) == ("10000012.00", {"S": "4000000.00"})
    assert "REFUNDED" in run(line).stdout
    assert data(f"{WATERFALL} --losses l.csv --costliest-pair")["rounds"][0]["defaulters"] == ["D", "F"]


def test_every_bad_loss_is_named():
    Path("l.csv").write_text("defaulter,group,loss,round\nD,EQ,1,1\nD,FI,1,2\nX,EQ,1,1\nS,XX,1,1\nS,EQ,1,\n")
    result = run(f"{WATERFALL} --losses l.csv")
    assert [line.partition("l.csv, ")[2] for line in result.stderr.splitlines()] == [
        "row 3, column round: contradicts row 2: a member defaults once",
        "row 4, column defaulter: X has no contribution",
        "row 5, column group: unknown group XX",
        "row 6, column round: is blank, while other rows have a round",
    ]


def test_amounts_with_decimal_commas():
    Path("groups.csv").write_text("Group;Margin;Loss\nEQ;1.000,00;1.234,56 €\n", "utf-16")
    Path("contributions.csv").write_text("member;group;amount;rank\nD;EQ;0,5;\nS;EQ;2 000,10;Juniorized\n")
    result = data(f"{WATERFALL} --defaulter D --dedicated 0")
    assert (result["by_payer"]["S"], result["steps"][6]["total"]) == ("1234.06", "1234.06")


def test_every_bad_row_is_named_with_its_cause():
    rows = "S,XX,1,\nT,EQ,1,senior\nU,EQ,-1,\nS,EQ,100000000,standard\nHOUSE,EQ,1,\n"
    Path("contributions.csv").write_text(CONTRIBUTIONS + rows)
    result = run(f"{WATERFALL} --defaulter D")
    assert (result.exit_code, result.stdout) == (2, "")
    assert [line.partition("contributions.csv, ")[2] for line in result.stderr.splitlines()] == [
        "row 6, column group: unknown group XX",
        "row 7, column rank: 'senior' is not one of juniorised, standard, seniorised, agent",
        "row 8, column amount: '-1' is negative",
        "row 9, column member: S has a second standard contribution in EQ",
        "row 10, column member: HOUSE is reserved and cannot name a member",
    ]


def test_a_total_row_is_not_taken_for_a_group():
    Path("groups.csv").write_text(GROUPS + "Total:,2000,400000000\n")
    assert "row 4 is a sum of other rows, and is left out" in run(f"{WATERFALL} --defaulter D").stderr


def test_a_missing_rank_column_is_pointed_out():
    Path("contributions.csv").write_text(CONTRIBUTIONS.replace("rank", "rnak"))
    result = run(f"{WATERFALL} --defaulter D")
    assert (result.exit_code, "no rank column" in result.stderr) == (0, True)


def test_both_files_are_checked_in_one_run():
    Path("groups.csv").write_text(GROUPS + "FX,1,-5\n")
    Path("contributions.csv").write_text(CONTRIBUTIONS + "S,FX,x,\n")
    errors = run(f"{WATERFALL} --defaulter D").stderr
    assert "groups.csv, row 4, column loss" in errors
    assert "contributions.csv, row 6, column amount" in errors


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{WATERFALL} --defaulter X", "no row has the defaulter X"),
        (WATERFALL, "--defaulter"),
        (f"{WATERFALL} --defaulter D --defaulter S", "--defaulter once"),
        ("default declare --defaulter D --defaulter S", "--defaulter once"),
        (f"{WATERFALL} --defaulter D --losses x.csv", "takes the place"),
        (f"{WATERFALL} --costliest-pair", "--losses"),
        (f"{WATERFALL} --defaulter D --recovered S=1", "has not defaulted"),
        (f"{WATERFALL} --defaulter D --ssitg -1", "negative"),
        (f"{WATERFALL} --defaulter D --ssitg-before 13", "from 1 to 9"),
        (f"{WATERFALL} --defaulter D --rank S=first", "must be one of"),
        (f"{WATERFALL} --defaulter D --member D", "is the defaulter"),
        ("fx attribute --positions groups.csv --side long --quantity 1 --seed 1", "account"),
        (
            "fx attribute --positions examples/fx/accounts.csv --side long --quantity -1 --seed 1",
            "--quantity",
        ),
        (
            f"fx swap {MARKET} --positions examples/fx/positions.csv --day 2025-12-22",
            "no settlement price",
        ),
    ],
)
def test_bad_usage(line, cause):
    result = run(line)
    assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr


def test_attributions_json():
    result = data("fx attribute --positions examples/fx/accounts.csv --side long --quantity 300 --seed 1")
    lost = {"MAKER1": 120, "MAKER2": 80, "BANK1": 60, "BANK2": 30, "BANK3": 10}
    assert result["items"] == [{"account": account, "terminated": size} for account, size in lost.items()]
    assert (
        data("fx attribute --positions examples/fx/accounts.csv --side SHORT --quantity 1200")["unattributed"]
        == 60
    )


def test_a_long_list_is_whole_across_the_batches_it_is_read_and_printed_in():
    Path("book.csv").write_text("account,tier,position\n" + "".join(f"{n:05},own,-2\n" for n in range(5_001)))
    line = "fx attribute --positions book.csv --side long --quantity 5001 --seed 1"
    assert data(line)["items"] == [{"account": f"{n:05}", "terminated": 1} for n in range(5_001)]
    assert run(f"{line} --format csv").stdout.split()[1:] == [f"{n:05},1" for n in range(5_001)]


def test_a_repeated_position_or_loss_is_neither_dropped_nor_added():
    Path("book.csv").write_text("account,tier,position\nA,own,-5\nA,own,-5\n")
    result = run("fx attribute --positions book.csv --side long --quantity 9 --seed 1")
    assert (result.exit_code, "row 3, column account: repeats row 2" in result.stderr) == (2, True)
    Path("groups.csv").write_text(GROUPS + "EQ,1000,400000000\n")
    assert "row 4, column group: repeats row 2" in run(f"{WATERFALL} --defaulter D").stderr


def test_positions_in_several_contracts_are_not_mixed():
    Path("book.csv").write_text("contract,account,tier,position\nEUR/USD,A,own,-5\nGBP/USD,B,own,-5\n")
    line = "fx attribute --positions book.csv --side long --quantity 9 --seed 1"
    assert "choose one with --contract" in run(line).stderr
    assert data(f"{line} --contract gbpusd")["items"] == [{"account": "B", "terminated": 5}]


def test_the_calculators_on_the_example_files():
    swaps = data(f"fx swap {MARKET} --positions examples/fx/positions.csv --day 2025-12-19")["items"]
    assert (swaps[0]["account"], swaps[0]["amount"], swaps[0]["booked_on"]) == (
        "NOVLO/P1",
        "-400.00",
        "2025-12-22",
    )
    owed = data(f"fx transfer {MARKET} --position -5 --trade-day 17.12.2025 --transfer-day 2025-12-19")
    assert (owed["payer"], owed["amount"]) == ("giver", "35.00")
    check = (
        f"fx eligibility {MARKET} --efforts examples/fx/efforts.csv --position 200 --at '2025-12-22 10:00'"
    )
    assert data(check)["eligible"]
    assert "closed 4 of 200" in data(f"{check} --quantity 79")["items"][3]["finding"]


@pytest.fixture
def as_user(make_world, monkeypatch):
    world = make_world("default")
    riskdesk_on(world, monkeypatch)
    monkeypatch.setenv("RISKDESK_URL", "http://localhost")
    return lambda user: monkeypatch.setenv("RISKDESK_TOKEN", world[user].token)


def test_the_fund_on_a_server(as_user):
    as_user("ops1")
    data("default rank ALPFR juniorised --group EQUITY")
    data("default parameters --dedicated 100m")
    data("default declare --defaulter TORLO --loss EQUITY=297m")
    as_user("alp1")
    assert {each["member"] for each in data("default fund")["items"]} == {"ALPFR", "OTHERS"}
    assert data("default waterfall")["answers"]["pays"] == "48000000.00"
    assert data("default waterfall --loss EQUITY=0")["answers"]["pays"] == "0.00"
    assert run("default clear --reason Mine").exit_code == 1


def test_a_dmp_on_a_server_and_its_draw_repeated_from_a_file(as_user):
    as_user("ops1")
    offer = "DMP-1 --member ALPFR --account P1 --contract eurusd --quantity 99"
    data("fx dmp open TORLO --notice Default --ends '2026-12-21 17:00'")
    data(f"fx dmp offer {offer} --price 1,08")
    data(f"fx dmp allot {offer}")
    data(f"fx dmp confirm {offer}")
    projected = {
        f"{e['member']}/{e['account']}": -e["position"]
        for e in data("fx dmp projected")["items"]
        if e["contract"] == "EUR/USD"
    }
    data("fx dmp end DMP-1 --price EUR/USD=1.08 --price GBP/USD=1.28")

    draw = run("fx draw DMP-1 --contract EUR/USD --format csv")
    Path("draw.csv").write_text(draw.stdout)
    again = data(f"{draw.stderr.partition(': ')[2]} --positions draw.csv")["items"]
    assert {each["account"]: each["terminated"] for each in again} == projected
    assert sum(projected.values()) == 801
    for listing, shown in (
        ("mip list", "aborted"),
        ("dmp list", "ended"),
        ("dmp offers", "confirmed"),
        ("terminations", "TORLO"),
    ):
        assert shown in run(f"fx {listing}").stdout
