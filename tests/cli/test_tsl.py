import csv
import io
import json
from pathlib import Path

import pytest

from tests.support.cli import riskdesk, riskdesk_on

EXAMPLES = Path(__file__).parents[2] / "examples" / "tsl"
HEADER = "set_by,participant,product_group,user_group,user,product,tsl_type,limit\n"


def files(**other):
    paths = {name: EXAMPLES / f"{name}.csv" for name in ("products", "users", "limits", "capacity")} | other
    return [part for name, path in paths.items() if path for part in (f"--{name}", path)]


def items(result):
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)["items"]


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


@pytest.fixture
def run(world, monkeypatch):
    return riskdesk_on(world, monkeypatch)


def test_effective_limits_from_files_in_each_format():
    rows = items(riskdesk("tsl", "effective", *files(), "--format", "json"))
    found = {
        (row["user"], row["product"], row["tsl_type"]): (row["limit"], row["decided_by"]) for row in rows
    }
    assert len(rows) == len(found) == 36
    assert found["TRD001", "FESX", "on_book"] == (7_500, "exception")
    assert found["TRD003", "OESX", "tes"] == (None, "none")
    assert found["TRD001", "FGBL", "on_book"] == (0, "capacity")
    as_csv = csv.DictReader(io.StringIO(riskdesk("tsl", "effective", *files(), "--format", "csv").stdout))
    assert list(as_csv) == [
        {name: "" if value is None else str(value) for name, value in row.items()} for row in rows
    ]
    table = riskdesk("tsl", "effective", *files(), "--user", "TRD002", "--sort", "limit").stdout.splitlines()
    assert ("blocked (0)" in table[1], "no limit" in table[-1], len(table)) == (True, True, 13)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (files(users=None), "give --users too"),
        (files(limits="nowhere.csv"), "nowhere.csv: cannot be read"),
        (files(users=EXAMPLES / "products.csv"), "no header found"),
        ([*files(), "--product", "FESY"], "'FESY' is not a known product"),
        ([*files(), "--decided-by", "me"], "decided_by"),
    ],
)
def test_bad_usage_has_one_cause(arguments, cause):
    result = riskdesk("tsl", "effective", *arguments)
    assert (result.exit_code, result.stdout, cause in result.stderr, result.stderr.count("\n")) == (
        2,
        "",
        True,
        1,
    )


def test_every_bad_row_of_every_file_is_named(saved):
    rows = [
        "exchange,,INDEX_FUTURES,,,,on_book,-1",
        "exchange,,INDEX_FUTURES,,,,tes,1",
        "exchange,,INDEX_FUTURES,,,,tes,2",
        "exchange,NOVLO,INDEX_FUTURES,,,,on_book,1",
        "clearer,NOONE,INDEX_FUTURES,,,,on_book,1",
        "participant,NOVLO,INDEX_FUTURES,DESK9,,,on_book,1",
        "participant,NOVLO,INDEX_OPTIONS,,TRD001,FESX,on_book,1",
        "participant,NOVLO,,,TRD001,,on_book,1",
        "participant,NOVLO,INDEX_FUTURES,DESK1,TRD001,FDAX,on_book,1",
        "participant,NOVLO,,,TRD001,FDAX,on_book,",
    ]
    limits = saved("l.csv", HEADER + "\n".join(rows))
    capacity = saved("c.csv", "participant,product,assigned\nNOVLO,FESX,maybe\n")
    result = riskdesk("tsl", "effective", *files(limits=limits, capacity=capacity))
    assert result.exit_code == 2
    assert [line.split("/")[-1].split(":")[0] for line in result.stderr.splitlines()] == [
        "c.csv, row 2, column assigned",
        "l.csv, row 2, column limit",
        "l.csv, row 4, column limit",
        "l.csv, row 5, column participant",
        "l.csv, row 6, column participant",
        "l.csv, row 7, column user_group",
        "l.csv, row 8, column product_group",
        "l.csv, row 9, column product",
        "l.csv, row 11, column limit",
    ]


def test_eurexs_product_list_is_a_products_file(shared_data, saved, run):
    products = shared_data / "productlist.csv"
    limits = saved("l.csv", HEADER + "exchange,,Equity Options,,,,on_book,5\n")
    chosen = files(products=products, limits=limits, capacity=None)
    rows = items(riskdesk("tsl", "effective", *chosen, "--limited", "--format", "json"))
    assert {row["product"] for row in rows} == {"JUN3", "1COV"}
    assert run("ops1", "tsl", "import", "--products", products, "--apply").exit_code == 0
    kinds = {row["product"]: row["kind"] for row in items(run("ops1", "tsl", "products", "--format", "json"))}
    assert (kinds["JUN3"], kinds["1COF"]) == ("option", "future")


def test_a_product_group_is_not_cut_off_at_an_unquoted_comma(saved):
    products = saved("p.csv", "product,product_group\nFESX,Futures\nFGBL,Futures, rates\n")
    result = riskdesk(
        "tsl", "effective", *files(products=products, limits=saved("l.csv", HEADER), capacity=None)
    )
    assert (result.exit_code, "row 3: has 3 cells" in result.stderr) == (2, True)


def test_the_review_of_files():
    found = items(riskdesk("tsl", "review", *files(), "--multiplier", 1, "--format", "json"))
    assert [row["kind"] for row in found] == [
        "quota",
        *["partly_unlimited"] * 3,
        "void_exception",
        "no_capacity",
    ]


def test_the_server_agrees_with_the_files_and_its_exports_change_nothing(run, tmp_path):
    assert run("ops1", "tsl", "import", *files(), "--apply").exit_code == 0
    assert (
        run("nov1", "tsl", "effective", "--format", "csv").stdout
        == riskdesk("tsl", "effective", *files(), "--format", "csv").stdout
    )
    exported = {name: tmp_path / f"{name}.xlsx" for name in ("products", "users", "limits", "capacity")}
    for name, path in exported.items():
        assert run("nov1", "tsl", name.replace("users", "traders"), "--output", path).exit_code == 0
    draft = json.loads(
        run("nov1", "tsl", "import", *files(**exported), "--replace", "--format", "json").stdout
    )
    assert (draft["rows"], sum(draft["edits"].values()), sum(draft["changes"].values())) == (19, 0, 0)


def test_a_draft_from_file_to_effect(run, saved):
    run("ops1", "tsl", "import", *files(), "--apply")
    others = "exchange,,INDEX_FUTURES,,,,on_book,9999\n"
    only = saved("only.csv", HEADER + "participant,NOVLO,INDEX_FUTURES,DESK1,,,on_book,7000\n" + others)
    draft = json.loads(
        run("nov1", "tsl", "import", "--limits", only, "--replace", "--format", "json").stdout
    )["id"]
    assert [each["id"] for each in items(run("nov2", "tsl", "drafts", "--format", "json"))] == [draft]
    changed = items(run("nov2", "tsl", "diff", draft, "--format", "json"))
    assert [(row["change"], row["before"], row["after"]) for row in changed] == [
        ("rise", 0, 7_000),
        ("fall", 7_500, 7_000),
        ("fall", 8_000, 7_000),
    ]
    assert len(items(run("nov2", "tsl", "diff", draft, "--edits", "--format", "json"))) == 4
    assert run("alp1", "tsl", "set-capacity", "NOVLO", "FGBL", "--assigned").exit_code == 0
    assert run("nov1", "tsl", "apply", draft).exit_code == 1
    fresh = json.loads(run("nov1", "tsl", "refresh", draft, "--format", "json").stdout)["id"]
    version = json.loads(run("nov1", "tsl", "apply", fresh, "--format", "json").stdout)["result"]["version"]
    assert [row["after"] for row in items(run("nov1", "tsl", "changes", version, "--format", "json"))] == [
        None
    ] * 4
    assert items(run("nov1", "tsl", "quotas", "--format", "json"))[0]["used"] == 0


def test_a_file_without_a_column_leaves_that_field_alone(run, saved):
    assert run("nov1", "tsl", "enable-trader", "NOVLO", "TRD003", "--off").exit_code == 0
    run(
        "nov1",
        "tsl",
        "import",
        "--users",
        saved("u.csv", "participant,user,user_group\nNOVLO,TRD003,DESK2\n"),
        "--apply",
    )
    trader = items(run("nov1", "tsl", "traders", "--format", "json"))[-1]
    assert (trader["user_group"], trader["subgroup"], trader["enabled"]) == ("DESK2", "TRD", False)


def test_single_changes(run):
    for user, *arguments in [
        ("ops1", "set-product", "FGBL", "RATES"),
        ("nov1", "set-trader", "NOVLO", "NEW001"),
        ("nov1", "set-user-group", "NOVLO", "BONDS", "NEW001"),
        (
            "nov1",
            "set",
            "participant",
            "tes",
            40,
            "--participant",
            "NOVLO",
            "--user-group",
            "BONDS",
            "--product-group",
            "RATES",
        ),
    ]:
        assert run(user, "tsl", *arguments).exit_code == 0
    (row,) = items(run("nov1", "tsl", "effective", "--limited", "--format", "json"))
    assert list(row.values()) == ["NOVLO", "NEW001", "FGBL", "tes", 40, "user_group"]
    assert run("ops1", "tsl", "set", "exchange", "tes", "1.5", "--product-group", "RATES").exit_code == 2


def test_a_comparison_leads_with_blanks_that_no_longer_block():
    gaps = items(riskdesk("tsl", "compare", EXAMPLES / "old-regime.csv", *files(), "--format", "json"))
    kinds = [gap["change"] for gap in gaps]
    assert kinds == ["blank_now_allowed"] * 20 + ["rise"] * 3 + ["fall"]
    assert [gaps[-1][name] for name in ("user", "product", "old_limit", "new_limit")] == [
        "TRD002",
        "FESX",
        8_500,
        8_000,
    ]


def test_written_definitions_keep_all_but_what_is_listed(tmp_path):
    old, kept = EXAMPLES / "old-regime.csv", {"limits": tmp_path / "l.csv", "users": tmp_path / "u.csv"}
    lost = items(
        riskdesk(
            "tsl",
            "compare",
            old,
            *files(),
            "--write",
            kept["limits"],
            "--write-users",
            kept["users"],
            "--format",
            "json",
        )
    )
    assert [gap.pop("reason") for gap in lost] == ["above the clearer's limit"]
    assert items(riskdesk("tsl", "compare", old, *files(**kept), "--format", "json")) == lost
    assert (
        "would be overwritten"
        in riskdesk("tsl", "compare", old, *files(**kept), "--write", kept["limits"]).stderr
    )


def test_the_older_regimes_ranges_and_names_are_checked(saved):
    rows = "NOVLO,,FESX,calendar spread,10000\nNOVLO,,FESX,wholesale,999999\n"
    rows += "NOVLO,TRD009,FESX,tes,1\nNOVLO,,,tes,1\n"
    result = riskdesk(
        "tsl", "compare", saved("old.csv", "participant,user,product,type,limit\n" + rows), *files()
    )
    assert (result.exit_code, [f"row {n}," in result.stderr for n in range(2, 6)]) == (
        2,
        [True, False, True, True],
    )


def test_a_file_of_user_groups_lets_an_empty_one_have_limits(saved):
    limits = saved("limits.csv", HEADER + "participant,NOVLO,INDEX_FUTURES,DESK2,,,on_book,5\n")
    assert "not a known user group" in riskdesk("tsl", "review", *files(limits=limits)).stderr
    groups = "--user-groups", EXAMPLES / "user-groups.csv"
    found = items(riskdesk("tsl", "review", *files(limits=limits), *groups, "--format", "json"))
    assert [each["user_group"] for each in found if each["kind"] == "empty_group"] == ["DESK2"]


def test_a_migration_phase_from_its_import_to_its_end(run, tmp_path):
    for verb in (
        ["import", "--old-limits", EXAMPLES / "old-regime.csv", "--apply"],
        ["start-migration"],
        ["set-old-limit", "NOVLO", "on_book", "blank", "--user", "TRD001", "--product", "FESX"],
        ["old-limits", "--output", tmp_path / "old.csv"],
    ):
        assert run("ops1", "tsl", *verb).exit_code == 0
    assert "changes nothing" in run("nov1", "tsl", "import", "--old-limits", tmp_path / "old.csv").stderr
    rows = items(
        run("nov1", "tsl", "differences", "--user", "TRD001", "--product", "FESX", "--format", "json")
    )
    assert [(row["tsl_type"], row["change"], row["old_limit"]) for row in rows] == [
        ("on_book", "blank_now_allowed", 0),
        ("calendar_spread", "blank_now_allowed", 0),
        ("tes", "unlimited", 100_000),
    ]
    assert run("ops1", "tsl", "end-migration").exit_code == 0
    assert "no migration phase" in run("nov1", "tsl", "differences").stderr
