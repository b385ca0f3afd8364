import json
from pathlib import Path

import pytest

from tests.support.cli import riskdesk_on


@pytest.fixture
def run(world, monkeypatch):
    riskdesk = riskdesk_on(world, monkeypatch)
    return lambda user, line, *more: riskdesk(user, "pretrade", *line.split(), *more)


def test_limits_are_set_tried_listed_and_deleted(run):
    assert run("alp1", "set-book novlo FESX A --volume 100").exit_code == 0
    assert (
        run(
            "nov1",
            "set-interval NOVLO FESX A --seconds 5 --violation-threshold 2 --max-lots 9 --trader TRD001",
        ).exit_code
        == 0
    )
    assert run("nov1", "set-book NOVLO FESX A --volume 900").exit_code == 1
    refused = run("alpview", "check NOVLO TRD001 FESX A1 buy 101 --format json")
    assert (refused.exit_code, json.loads(refused.stdout)["reason"]) == (1, "book_limit")
    assert "violation 1 of 2" in run("alpview", "check NOVLO TRD001 FESX A1 buy 100").stdout
    assert run("alpview", "check NOVLO TRD001 FESX A1 long 1").exit_code == 2
    assert run("alp1", "delete-book NOVLO FESX A").exit_code == 0
    assert (
        run("alp1", "limits --format csv").stdout.splitlines()[1]
        == "NOVLO,FESX,A,,TRD001,interval,lots,0,9,no,"
    )
    assert run("nov1", "delete-interval NOVLO FESX A --trader TRD001").exit_code == 0


def test_traders_markets_and_contracts(run):
    assert run("alp1", "stop-trader NOVLO TRD002 --reason Runaway").exit_code == 4
    assert run("nov1", "stop-trader NOVLO TRD002 --reason Runaway").exit_code == 0
    assert json.loads(run("alp1", "traders --limit 1 --format json").stdout)["items"][0]["trader"] == "TRD002"
    for user, line in [
        ("nov1", "release-trader NOVLO TRD002 --reason Fixed"),
        ("ops1", "reset-market FESX --reason Failover"),
        ("ops1", "deactivate FDAX --contract 202703 --open-interest 0"),
        ("ops1", "reactivate FDAX --contract 202703"),
        ("nov1", "orders"),
        ("nov1", "refusals"),
    ]:
        assert run(user, line).exit_code == 0, line
    assert "2026-12-22" in run("nov1", "contracts").stdout


def test_every_bad_row_is_named_and_nothing_is_imported(run, tmp_path):
    file = tmp_path / "limits.csv"
    file.write_text(
        "Member;Product;Account;Seconds;Violation threshold;Max lots;Volume\n"
        "NOVLO;FESX;A;;;;1.000\nNOVLO;FESX;X;;;;5\nNOVLO;FDAX;A;60;;5;\nNOVLO;OESX;A;;;;\n"
        "NOVLO;FESX;A1;;;;7\nNOVLO;FDAX;P;0;1;5;\n"
    )
    result = run("alp1", "import", file)
    assert result.exit_code == 2
    causes = ["must start with A", "is required", "sets no limit", "contradicts row 2", "from 1 to 86,400"]
    lines = [line for line in result.stderr.splitlines() if "limits.csv" in line]
    assert all(
        f"row {row}" in line and cause in line
        for row, line, cause in zip(range(3, 8), lines, causes, strict=True)
    )

    file.write_text("member,product,account,volume\nNOVLO,FESX,A,0\nKITPA,FESX,A,1\n")
    assert "row 3" in run("alp1", "import", file).stderr
    assert run("ops1", "import", file).exit_code == 0
    assert run("alp1", "export", file).exit_code == 0
    assert file.read_text("utf-8-sig").splitlines()[1:] == ["NOVLO,FESX,A,,,,,,,0,,,,,,,,"]


def test_order_limits_positions_prices_and_overrides(run, tmp_path):
    examples = Path(__file__).parents[2] / "examples" / "pretrade"
    assert run("alp1", "set-order NOVLO FESX --collar-percent 2.5 --max-long 1210").exit_code == 0
    assert run("alp1", "set-order NOVLO FESX --max-value lots").exit_code == 2
    assert run("alp1", "import-positions", str(examples / "positions.csv")).exit_code == 0
    assert "3 prices taken" in run("feed", "post-prices", str(examples / "prices.csv")).stderr
    assert "5218.5" in run("nov1", "prices --format csv").stdout
    assert run("nov1", "positions --format csv").stdout.splitlines()[1:] == [
        "NOVLO,FDAX,P1,-85",
        "NOVLO,FESX,A1,1200",
    ]
    for order, reason in [("1 --price 5400", "price_collar"), ("11", "position_limit"), ("10", None)]:
        assert (
            json.loads(run("alp1", f"check NOVLO TRD001 FESX A1 buy {order} --format json").stdout)["reason"]
            == reason
        )
    assert run("alp1", "override NOVLO TRD001 FESX buy 11 --reason Hedge").exit_code == 4
    assert json.loads(run("alp1", "overrides --format json").stdout)["items"] == []
    for suffix, count in (("", 1), ("-positions", 3)):
        assert run("alp1", f"export{suffix}", str(tmp_path / "out.xlsx")).exit_code == 0
        again = run("alp1", f"import{suffix} --format json", str(tmp_path / "out.xlsx"))
        assert json.loads(again.stdout)["result"]["unchanged"] == count
    (tmp_path / "bad.csv").write_text("member,product,account,net\nNOVLO,FESX,A1,5\nNOVLO,FXXX,A1,5\n")
    assert "row 3" in run("alp1", "import-positions", str(tmp_path / "bad.csv")).stderr
    (tmp_path / "bad.csv").write_text("product,contract,price\nFESX,202703.0,5\n")
    assert "formatted as a number" in run("feed", "post-prices", str(tmp_path / "bad.csv")).stderr
    assert run("alp1", "delete-order NOVLO FESX").exit_code == 0
