import pytest

from api_client.reports import ReportsApi
from tests.support.arp import set_limit, statuses
from tests.support.reports import AWKWARD, EXAMPLES, ParsedPage, add_orders, release, stop


@pytest.fixture
async def stopped(world, tmp_path, monkeypatch):
    """NOVLO was stopped at 14:05 and ORBAM is slowed down. It is 14:30."""
    monkeypatch.chdir(tmp_path)
    await set_limit(world, level=3, amount=50_000_000)
    await set_limit(world, member="ORBAM", level=2, delay_ms=500)
    await world.post_figures("NOVLO", total_margin=41_000_000, variation_margin=2_500_000)
    await add_orders(world, "0000A1", "0000A2")
    world.clock.advance(minutes=5)
    number = await stop(world)
    world.clock.advance(minutes=25)
    await world.post_figures("ORBAM", total_margin=1_200_000)
    return number


async def test_a_stop_is_documented_and_exported(world, stopped, open_console, snapshot_screen, tmp_path):
    console = await open_console(world)
    assert "1 stop to document :document" in console.text
    await console.type(":document\nThe call of 13:00\nwas not met. <b>")
    await console.press("escape")
    await console.type(":document\n\tClearing agreement, section 4")
    await snapshot_screen(console, "reports/document")
    await console.type("\t\t\t\n")
    assert "to document" not in console.text
    await snapshot_screen(console, "reports/record")
    await console.press("E")
    await snapshot_screen(console, "reports/export-page")
    await console.press("enter")
    page = ParsedPage((tmp_path / f"stop-{stopped}-NOVLO.html").read_bytes())
    assert "The call of 13:00\nwas not met. <b>" in page.text


async def test_one_of_several_stops_is_picked_and_a_reader_only_reads(
    world, stopped, open_console, snapshot_screen
):
    await stop(world, member="ORBAM", reason=AWKWARD)
    console = await open_console(world, "alpview")
    await console.type(":document\n")
    await snapshot_screen(console, "reports/stops")
    await console.type("2e")
    assert f"Stop {stopped} of NOVLO: due" in console.text


async def test_the_shift_is_handed_over(world, stopped, open_console, snapshot_screen):
    await world["alp1"].do("release_member", member="NOVLO", reason="Paid in full")
    outgoing = await open_console(world)
    await outgoing.type("HnNova promised the money by 15:00.\nCall their desk if not.")
    await snapshot_screen(outgoing, "reports/note")
    await outgoing.type("\t\n")
    assert "alp1  Nova promised" in outgoing.text

    incoming = await open_console(world, "alp2")
    await incoming.press("H")
    await snapshot_screen(incoming, "reports/handover")
    await incoming.press("a")
    await snapshot_screen(incoming, "reports/accept")
    await incoming.press("enter")
    assert (await ReportsApi(world["alp1"]).handover()).accepted_by == "alp2"


async def test_the_past_is_marked_and_read_only(world, stopped, open_console, snapshot_screen):
    await release(world)
    console = await open_console(world)
    await console.type(":asof 14:10\n")
    assert "AS OF Mon 21 Dec 14:10:00 CET" in console.text
    assert console.shell.state.members["NOVLO"].status == "HALT"
    await snapshot_screen(console, "reports/asof")
    await console.press("S")
    assert (console.dialog, "The past is read-only" in console.text) == (None, True)
    await console.type(":asof\n14:04:59")
    await snapshot_screen(console, "reports/asof-when")
    await console.press("enter")
    assert console.shell.state.members["NOVLO"].status == "ACTIVE"
    await console.type(":asof now\n")
    assert "AS OF" not in console.text
    for typed, message in (("15:00", "has not come yet"), ("2020-01-01 10:00", "existed yet")):
        await console.type(f":asof {typed}\n")
        assert (message in console.text, console.shell.state.as_of) == (True, None)


async def test_the_report_is_exported(world, stopped, open_console, snapshot_screen, tmp_path):
    console = await open_console(world)
    await console.type(":report\n")
    await snapshot_screen(console, "reports/daily")
    await console.type("day.pdf\n\n")
    assert "must end in .html" in console.text
    await console.type("day.csv\nORBAM\n")
    written = (tmp_path / "day.csv").read_text("utf-8")
    assert ("ORBAM" in written, "NOVLO" in written) == (True, False)


async def test_limits_are_imported_after_a_preview(
    world, open_console, snapshot_screen, tmp_path, monkeypatch
):
    monkeypatch.chdir(EXAMPLES)
    await world.post_figures("ORBAM", variation_margin=6_000_000)
    console = await open_console(world)
    await console.type("2iarp/limits.csv")
    await snapshot_screen(console, "reports/import-file")
    await console.press("enter", "enter")
    await snapshot_screen(console, "reports/import-draft")
    assert await statuses(world) == {}
    await console.press("y")
    assert await statuses(world) == {"ORBAM": "HALT"}
    monkeypatch.chdir(tmp_path)
    await console.type(":export-limits out.xml\n")
    await snapshot_screen(console, "reports/export-limits")
    await console.type("\niout.xml\n")
    assert "Nothing to import" in console.text
