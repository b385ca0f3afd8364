import json

from formats.limit_files import read_limit_file


def test_a_table_is_read_as_people_write_it(tmp_path):
    rows = [
        "Maintainer;Member;Risk type;Level;Amount",
        "alpfr;NOVLO;tmr;1.0;1 000",
        "ALPFR;NOVLO;TMR;Level 2;2'000",
    ]
    (tmp_path / "limits.csv").write_text("\n".join([*rows, "ALPFR;NOVLO;TMR;L3;3.000,00\n"]))
    found = [
        (each.maintainer, each.level, each.amount, each.place)
        for each in read_limit_file(tmp_path / "limits.csv")
    ]
    assert found == [("ALPFR", level, level * 1_000, f"row {level + 1}") for level in (1, 2, 3)]


def test_each_rows_clearer_can_be_made_its_maintainer(tmp_path):
    limit = {"maintainer": "EXTRN", "limitType": "TMR", "rejectLevel": 50_000}
    pairs = [("ALPFR", "NOVLO"), ("BERZH", "KITPA")]
    (tmp_path / "a.json").write_text(
        json.dumps([limit | {"clearer": cm, "member": ncm} for cm, ncm in pairs])
    )
    rows = "".join(f"{cm},{ncm},EXTRN,TMR,3,50000\n" for cm, ncm in pairs)
    (tmp_path / "a.csv").write_text("clearer,member,maintainer,risk_type,level,amount\n" + rows)
    for path in (tmp_path / "a.json", tmp_path / "a.csv"):
        assert [(each.maintainer, each.member) for each in read_limit_file(path, by_clearer=True)] == pairs
        assert {each.maintainer for each in read_limit_file(path)} == {"EXTRN"}
