from tests.support.folders import write


async def test_what_a_reader_left_out_is_shown_before_the_import_is_confirmed(console, tmp_path):
    write(
        tmp_path / "a.csv", "maintainer,member,risk_type,level,amount,Comment", "ALPFR,NOVLO,TMR,1,1000,new"
    )
    await console.type(f"2:import-limits {tmp_path}/a.csv\n\n")
    assert "About the file" in console.text
    assert "'Comment'" in console.text
    await console.type("\n")
    assert "1 new, 0 changed" in console.text
