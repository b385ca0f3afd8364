import csv

import pytest

from tests.support.arp import set_limit


def order(console):
    return [row.member for row in console.view.table.rows]


async def test_the_worst_member_is_on_top_with_its_cause(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    assert order(console) == ["NOVLO", "ORBAM", "ALPFR"]
    assert "HALT  since 14:01:20" in console.text
    await snapshot_screen(console, "overview/halt", [(80, 24), (120, 40), (200, 50)])
    await console.press("enter")
    assert "ALPFR or the house can release the breach" in console.text
    await snapshot_screen(console, "overview/details")


async def test_open_details_keep_up_with_their_member(troubled, open_console):
    console = await open_console(troubled, size=(80, 24))
    await console.press("j", "enter")
    await troubled.post_figures("ORBAM", total_margin=12_345_000)
    await console.settle()
    assert "by 500 ms an order" in console.text
    assert "TMR    12,345,000 EUR" in console.text


async def test_an_early_warning_comes_with_the_time_to_the_limit(troubled, open_console):
    console = await open_console(troubled)
    row = next(line for line in console.text.splitlines() if "ORBAM" in line)
    assert [word for word in row.split() if word in ("WARN", "83", "~2")] == ["WARN", "83", "~2"]


async def test_a_member_without_limits_shows_its_margin_once_at_any_width(world, console):
    await world.post_figures("ORBAM", total_margin=7_654_000)
    await console.settle()
    for width in (80, 120, 200):
        await console.resize(width, 24)
        row = next(line for line in console.text.splitlines() if "no limit" in line and "ORBAM" in line)
        assert row.split("││")[0].count("7,654,000 EUR") == 1


async def test_the_cursor_stays_on_its_member_when_the_order_changes(troubled, open_console):
    console = await open_console(troubled)
    await console.press("G")
    await set_limit(troubled, "ops1", member="ALPFR", level=3)
    await troubled.post_figures("ALPFR", total_margin=9_000_000)
    await console.settle()
    assert order(console)[0] == console.view.row.member == "ALPFR"


@pytest.mark.parametrize(("user", "seen"), [("nov1", ["NOVLO"]), ("ber1", ["BERZH", "KITPA"])])
async def test_another_user_sees_nothing_of_the_last_ones_view(troubled, open_console, user, seen):
    console = await open_console(troubled)
    await console.type(f"3:user {user}\n")
    assert "ORBAM" not in console.text
    await console.press("1")
    assert order(console) == seen
    assert "ORBAM" not in console.text


async def test_filter_sort_copy_and_export(troubled, open_console, snapshot_screen, tmp_path):
    console = await open_console(troubled)
    await console.type("/!alpen")
    await snapshot_screen(console, "overview/filter")
    await console.type("\noO")
    assert order(console) == ["ORBAM", "NOVLO"]
    await console.press("c")
    assert console.app.clipboard.startswith("NOVLO\tNova Trading\t")
    await console.type(f"E{tmp_path}/out.csv\n")
    with (tmp_path / "out.csv").open() as file:
        assert [(row["member"], row["limit"]) for row in csv.DictReader(file)] == [
            ("ORBAM", "10000000"),
            ("NOVLO", "50000000"),
        ]
    await console.press("escape")
    assert order(console) == ["ORBAM", "NOVLO", "ALPFR"]


async def test_an_export_asks_before_it_replaces_a_file(console, snapshot_screen, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.csv").write_text("precious")
    await console.type("Eold.csv\n\n\n")
    assert (tmp_path / "old.csv").read_text() == "precious"
    await snapshot_screen(console, "overview/export")
    await console.press("y")
    assert (tmp_path / "old.csv").read_text().startswith("member,")


async def test_a_member_leads_to_its_limits_and_its_events(troubled, open_console):
    console = await open_console(troubled)
    await console.type("jl")
    assert [limit.member for limit in console.view.table.rows] == ["ORBAM"]
    await console.type("1m")
    assert {event.member for event in console.view.table.rows} == {"ORBAM"}
