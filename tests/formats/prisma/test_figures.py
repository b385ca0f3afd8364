import json
import shutil
from collections import Counter
from decimal import Decimal

import pytest

from domain.arp.figures import risk_values
from formats.figures.reader import read_figures
from formats.member_figures import LossSign, Options
from formats.tables import TableError
from tests.support.reports import EXAMPLES


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(EXAMPLES / "figures/prisma", tmp_path / "prisma")


def rewrite(path, change):
    rows = json.loads(path.read_text())
    path.write_text(json.dumps(change(rows) or rows))


def values(folder, **options):
    book = read_figures(folder, Options(**options))
    return {each.member: list(each.values().values()) for each in book.members}, book.warnings


def test_members_and_clearers_in_their_clearing_currency(folder):
    found, warnings = values(folder)
    # NOVLO owes 2.5m EUR and 1m USD at 0.9, and gains 20m pence at 1.2.
    assert found["NOVLO"] == [32_600_000, 8_060_000, 3_160_000, 27_700_000]
    assert found["ORBAM"] == [11_000_000, -2_300_000, -800_000, 12_500_000]
    assert found["ALPFR"] == [43_600_000, 5_760_000, 2_360_000, 40_200_000]
    assert warnings == []


def test_the_sign_of_a_loss_is_an_option(folder):
    found, _ = values(folder, loss_sign=LossSign.POSITIVE)
    assert found["NOVLO"] == [32_600_000, 1_740_000, -3_160_000, 27_700_000]


def test_a_clearers_own_accounts_count_once(folder):
    for name in ("accountMargin.json", "liquiGroupMargin.json"):
        (folder / name).write_text((folder / name).read_text().replace("ORBAM", "ALPFR"))
    assert values(folder)[0]["ALPFR"] == [43_600_000, 5_760_000, 2_360_000, 40_200_000]


def test_the_pools_rate_comes_before_the_implied_one(folder):
    rewrite(folder / "poolMargin.json", lambda rows: rows[1].update(adjustedExchangeRate=1.0))
    assert values(folder)[0]["NOVLO"][2] == 3_260_000
    (folder / "poolMargin.json").unlink()
    assert values(folder)[0]["NOVLO"][2] == 3_160_000


def test_a_missing_rate_spoils_only_the_values_that_need_it(folder):
    rewrite(folder / "poolMargin.json", lambda rows: rows[2].update(pool="OTHER"))
    rewrite(
        folder / "accountMargin.json", lambda r: r[2].update(marginReqInMarginCurr=0, marginReqInClrCurr=0)
    )
    rewrite(folder / "liquiGroupMargin.json", lambda rows: rows[2].update(additionalMargin=0))
    found, (warning,) = values(folder)
    assert found["NOVLO"] == [32_000_000, None, None, 27_100_000]
    assert found["ALPFR"] == [43_000_000, None, None, 39_600_000]
    assert "GBP to EUR, so no CULI, CASH for NOVLO and its clearer ALPFR" in warning
    (novlo,) = [each for each in read_figures(folder).snapshot(sums=False).items if each.member == "NOVLO"]
    assert risk_values(novlo.given()) == {"TMR": 32_000_000, "NDM": 27_100_000}
    assert values(folder, rates={("GBP", "EUR"): Decimal(2)})[0]["NOVLO"][2] == 3_000_000


@pytest.mark.parametrize(("second_rate", "cash"), [(0.9, 315_000), (0.8, None)])
def test_another_clearers_rate_is_used_only_if_all_rows_agree(folder, second_rate, cash):
    rewrite(folder / "liquiGroupMargin.json", lambda rows: rows[4].update(marginCurrency="USD"))
    second = {"account": "P2", "marginReqInMarginCurr": 1000, "marginReqInClrCurr": 1000 * second_rate}
    rewrite(folder / "accountMargin.json", lambda rows: [*rows, rows[1] | second])
    found, (warning,) = values(folder)
    assert found["KITPA"][2] == cash
    assert "BERZH" in warning
    assert values(folder, rates={("USD", "EUR"): Decimal(2)})[0]["KITPA"][2] == 700_000


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("accountMargin.json", lambda text: text[:400], r"accountMargin.json, line 3, column \d+: .*cut off"),
        ("poolMargin.json", lambda text: "", "poolMargin.json, line 1, column 1"),
        ("poolMargin.json", lambda text: "{}", "must be a JSON list"),
        ("poolMargin.json", lambda text: "[" * 100_000, "nested too deeply"),
        ("poolMargin.json", lambda text: "[7]", "row 1"),
        ("accountMargin.json", lambda text: "[]", "has no rows"),
        ("poolMargin.json", lambda text: text.replace('ID":7', 'ID":8'), "row 1: is of snapshot 8"),
        ("accountMargin.json", lambda t: t.replace("9000000.0", "NaN"), "row 2, column marginReqInClrCurr"),
        ("accountMargin.json", lambda t: t.replace("9000000.0", "1e400"), "row 2, column marginReqInClrCurr"),
        ("accountMargin.json", lambda t: t.replace('gCurrency":"EUR', 'gCurrency":"CHF', 1), "row 2: NOVLO"),
        ("liquiGroupMargin.json", lambda t: t.replace("KITPA", "GHOST"), "row 5, column member: GHOST"),
        ("liquiGroupMargin.json", lambda t: t.replace("premiumMargin", "x"), "premiumMargin: is required"),
    ],
)
def test_a_bad_file_is_named_with_the_place(folder, name, damage, message):
    (folder / name).write_text(damage((folder / name).read_text()))
    with pytest.raises(TableError, match=message):
        read_figures(folder)


def test_eurexs_files_match_an_independent_calculation(shared_data):
    """In floats, and with the payments of the account file, which the reader never looks at."""

    def load(name):
        return json.loads((shared_data / "prisma" / f"{name}.json").read_text())

    pools = {(p["clearer"], p["pool"], p["marginCurrency"]): p for p in load("poolMargin")}
    expected, rates = Counter(), {}

    def add(row, **amounts):
        for party in (row["member"], row["clearer"]):
            for risk, amount in amounts.items():
                expected[party, risk] += amount

    for row in load("accountMargin"):
        currency = row["marginCurrency"]
        rate = pools[row["clearer"], row["pool"], currency]["adjustedExchangeRate"]
        if row["clearingCurrency"] == "CHF":
            rate = {"CHF": 1, "EUR": 1.2849}.get(currency, float("nan"))
        rates[row["member"], row["account"], currency] = rate
        owed = row["variationPremiumPayment"] and -row["variationPremiumPayment"] * rate
        add(row, TMR=row["marginReqInClrCurr"], CASH=owed, CULI=owed)
    for row in load("liquiGroupMargin"):
        if row["premiumMargin"] or row["additionalMargin"]:
            rate = rates[row["member"], row["account"], row["marginCurrency"]]
            add(row, CULI=row["premiumMargin"] * rate, NDM=row["additionalMargin"] * rate)

    book = read_figures(shared_data / "prisma")
    assert Counter(each.clearer is None for each in book.members) == {False: 95, True: 60}
    found = {
        (each.member, risk): float("nan" if value is None else value)
        for each in book.members
        for risk, value in each.values().items()
    }
    assert found == pytest.approx({key: expected[key] for key in found}, abs=0.02, rel=0, nan_ok=True)
    assert [each.member for each in book.members if None in each.values().values()] == ["CZHXT", "GUQZV"]


@pytest.mark.parametrize("stamp", [1768482000, 1768482000_000, 1768482000_000_000, 1768482000.0])
def test_a_timestamps_size_shows_its_unit(folder, stamp):
    rewrite(folder / "accountMargin.json", lambda rows: [row | {"timestamp": stamp} for row in rows])
    assert read_figures(folder).taken_at.isoformat() == "2026-01-15T13:00:00+00:00"


@pytest.mark.parametrize(
    ("file", "change", "cause"),
    [
        ("accountMargin", lambda rows: [rows[0], *rows], "row 2: repeats row 1"),
        (
            "accountMargin",
            lambda rows: [rows[0] | {"marginReqInClrCurr": 1}, *rows],
            "row 2: contradicts row 1",
        ),
        ("accountMargin", lambda rows: [row | {"timestamp": 20260115} for row in rows], "must be a time"),
        ("liquiGroupMargin", lambda rows: [rows[0], *rows], "row 2: repeats row 1"),
        ("liquiGroupMargin", lambda rows: rows.clear(), "liquiGroupMargin.json: has no rows"),
    ],
)
def test_rows_that_would_count_twice_or_read_as_zero_are_refused(folder, file, change, cause):
    rewrite(folder / f"{file}.json", change)
    with pytest.raises(TableError, match=cause):
        read_figures(folder)


def test_a_member_without_components_is_reported(folder):
    rewrite(folder / "liquiGroupMargin.json", lambda rows: [row for row in rows if row["member"] != "ORBAM"])
    assert "has no row for ORBAM" in values(folder)[1][0]
