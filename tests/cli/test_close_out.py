import shutil
from pathlib import Path

import pytest

from tests.support.default import data, run

EXAMPLES = Path(__file__).parents[2] / "examples"
FILES = " ".join(f"--{name} close-out/{name}.csv" for name in ("trades", "contracts", "prices"))
CLOSE_OUT = f"close-out {FILES} --notified 2025-12-19"
SETTLEMENT = "settlement --contracts settlement/contracts.csv --ticks settlement/ticks.csv --day 2025-12-19"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("close-out", "settlement"):
        shutil.copytree(EXAMPLES / folder, folder)


def test_the_claim_with_its_interest_and_its_notice():
    found = data(f"{CLOSE_OUT} --other -2,500.50 --paid 2026-01-01 --rate 3,6 --notice notice.html")
    assert [(each["source"], each["price"], each["owed"]) for each in found["items"]] == [
        ("trade", "5739.5", "6020000.00"),
        ("trade", "5739.5", "-1207500.00"),
        ("settlement", "23290", "15100000.00"),
        ("valuation", "125.833333333333", "5799000.00"),
    ]
    assert (found["claim"], found["due"], found["interest"]) == ("25708999.50", "2025-12-22", "25709.00")
    assert "the member owes the house 25,708,999.50 EUR" in Path("notice.html").read_text()
    assert data(CLOSE_OUT)["interest"] == "0.00"


def test_settlement_prices_name_their_source():
    assert [(each["price"], each["source"]) for each in data(SETTLEMENT)["items"]] == [
        ("5742", "feed"), ("5683", "feed"), ("5715.4176", "interpolated"),
        (None, "none"), ("24310.5", "house"),
    ]  # fmt: skip


def test_the_penalty():
    [found] = data("default penalty --amount 40m --due 2025-12-19 --paid 2025-12-22")["items"]
    assert found == {"days": 3, "daily": "10000.00", "penalty": "30000.00"}


@pytest.mark.parametrize(
    ("line", "file", "row", "cause"),
    [
        (CLOSE_OUT, "close-out/trades.csv", "X,1,1", "row 6, column contract: X cannot be valued"),
        (CLOSE_OUT, "close-out/prices.csv", "OESX 202603 P5500,valuation,1", "4 of exactly 3"),
        (CLOSE_OUT, "close-out/prices.csv", "X,trade,1", "X is not in the contracts file"),
        (CLOSE_OUT, "close-out/contracts.csv", "X,0,,,", "column size"),
        (CLOSE_OUT, "close-out/contracts.csv", "END", "row 5, column size: is blank"),
        (f"{CLOSE_OUT} --paid 2026-01-01", "close-out/prices.csv", "", "--rate"),
        (f"{SETTLEMENT} --day 0001-01-01", "settlement/ticks.csv", "", "years"),
        (SETTLEMENT, "settlement/ticks.csv", "X,2025-12-19 10:00,1", "X is not in the contracts file"),
        (SETTLEMENT, "settlement/contracts.csv", "X,FESX,flexible,,", "needs an expiry"),
        (SETTLEMENT, "settlement/contracts.csv", "X,FESX,shares,,", "column class"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(line, file, row, cause):
    Path(file).write_text(f"{Path(file).read_text()}{row}\n")
    result = run(line)
    assert (result.exit_code, cause in result.stderr, result.stdout) == (2, True, ""), result.stderr
