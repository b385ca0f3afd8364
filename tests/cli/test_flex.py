import json
from pathlib import Path

from tests.support.cli import riskdesk, riskdesk_on

EXAMPLES = Path(__file__).parents[2] / "examples" / "flex"
PRODUCTS = "--products", EXAMPLES / "products.csv"


def test_the_example_runs_without_a_server():
    result = riskdesk("flex", "run", *PRODUCTS, "--actions", EXAMPLES / "actions.csv", "--format", "json")
    items = json.loads(result.stdout)["items"]
    assert [each["reason"] for each in items] == [None, None, None, "size", None, "state", None]
    assert [(each["code"], each["expiry"], each["fee"]) for each in items[0:3:2]] == [
        ("SAP9", "2027-03-10", "400.00"),
        ("OG7L", "2027-03-30", "20.00"),
    ]
    assert (result.exit_code, items[-1]["accepted"], items[-1]["cash"]) == (0, True, "375000.00")


def test_rows_that_cannot_be_understood_are_all_named(tmp_path):
    rows = ["enter,NONE,500,2027-03-10,cash", "enter,SAP,500,2027-03-10,cash", "split,,5,,", "confirm,,5,,"]
    header = "day,id,action,product,quantity,last_day,settlement\n"
    (tmp_path / "a.csv").write_text(header + "".join(f"2026-12-21,T,{row}\n" for row in rows))
    result = riskdesk("flex", "run", *PRODUCTS, "--actions", tmp_path / "a.csv")
    named = [
        f"row {n}, column {name}" for n, name in enumerate(["product", "style", "new_id", "quantity"], 2)
    ]
    assert (result.exit_code, result.stdout, [each for each in named if each not in result.stderr]) == (
        2,
        "",
        [],
    )


def test_a_trade_on_a_server(make_world, monkeypatch, tmp_path):
    run = riskdesk_on(make_world("flex"), monkeypatch)
    (tmp_path / "p.csv").write_text(run("ops1", "flex", "products", "--format", "csv").stdout)
    terms = "--last-day 2027-06-16 --settlement cash"
    for user, line in [
        ("ops1", f"set-products {tmp_path / 'p.csv'}"),
        ("nov1", f"enter NOVLO ORBAM FDAX 250 --trader TRD001 --account a1 {terms}"),
        ("ops1", "confirm NOVLO-3-S1 --trader TRD001 --account P1"),
        ("nov1", "split NOVLO-3-B1 50"),
        ("nov1", "give-up NOVLO-3-B2 ALPFR"),
        ("alp1", "take-up NOVLO-3-B2 --account P1"),
        ("ops1", f"list-series FDAX {terms}"),
        ("alp1", "move NOVLO-3-B2"),
        ("nov1", "exercise NOVLO-1-B1 --quantity 500 --price 220"),
    ]:
        result = run(user, "flex", *line.split())
        assert result.exit_code == 0, result.stderr
    parts = json.loads(run("alp1", "flex", "parts", "--member", "ALPFR", "--format", "json").stdout)["items"]
    assert [(each["id"], each["quantity"], each["asks_to_move"]) for each in parts] == [
        ("NOVLO-3-B2", 50, True)
    ]
