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
