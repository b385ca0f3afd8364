import pytest

from console.panes.events import history
from domain.events import EventDraft


def log(world, count, member="NOVLO"):
    with world.backend.writing() as tx:
        return [tx.emit(EventDraft(type="note", text=f"note {n}", member=member)) for n in range(count)]


def seqs(console):
    return [event.seq for event in console.view.table.rows]


@pytest.fixture
def small_pages(monkeypatch):
    monkeypatch.setattr(history, "PAGE", 70)
    monkeypatch.setattr(history, "KEPT", 200)


async def test_a_legal_message_is_shown_in_both_languages(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    await console.type("3/type:legal\n")
    assert "exceeded a level-3 risk limit" in console.text
    assert "Risikolimit" in console.text
    await console.press("enter")
    await snapshot_screen(console, "events/legal-message")
    await console.press("escape", "escape")
    await snapshot_screen(console, "events/following")


@pytest.mark.parametrize("filter", ["", "/NOVLO\n"])
async def test_it_follows_pauses_and_counts_what_came_meanwhile(world, console, filter):
    await console.type("3" + filter)
    first = log(world, 3)
    await console.settle()
    assert console.view.row.seq == first[-1]
    await console.press("k")
    later = log(world, 5)
    await console.settle()
    assert console.view.row.seq == first[-2]
    assert "paused, 5 new" in console.text
    await console.press("G")
    assert console.view.row.seq == later[-1]
    assert seqs(console)[-8:] == first + later
    assert "following" in console.text


async def test_paging_passes_every_event_once_in_bounded_memory(world, console, small_pages):
    log(world, 450)
    everything = [event.seq for event in await world["alp1"].all_events()]
    await console.press("3")
    for key, end in (("pageup", 0), ("pagedown", -1)):
        seen = set()
        for _ in range(30):
            await console.press(key)
            shown = seqs(console)
            assert shown == everything[everything.index(shown[0]) :][: len(shown)]
            assert len(shown) <= 200
            seen.update(shown)
        assert console.view.row.seq == everything[end]
        assert seen == set(everything)
    assert console.view.following


async def test_a_flood_while_paused_does_not_move_the_cursor(world, console, small_pages):
    log(world, 10)
    await console.type("3kk")
    row = console.view.row
    flood = log(world, 600)
    await console.settle()
    assert (console.view.row, "600 new" in console.text) == (row, True)
    await console.press("G")
    assert console.view.row.seq == flood[-1]


async def test_jumping_to_a_time_and_to_the_start(world, console, snapshot_screen, small_pages):
    first = log(world, 100)
    world.clock.advance(minutes=10)
    second = log(world, 100)
    await console.settle()
    await console.type("3t14:05")
    await snapshot_screen(console, "events/jump")
    await console.press("enter")
    assert console.view.row.seq == second[0]
    await console.press("k")
    assert console.view.row.seq == first[-1]
    await console.press("g")
    assert console.view.row.seq == (await world["alp1"].all_events())[0].seq


@pytest.mark.parametrize(
    ("text", "types"),
    [
        ("orbam level", {"arp_limit_set"}),
        ("severity:crit type:limit_breached,note", {"limit_breached"}),
        ("open", {"limit_breached", "member_halted"}),
        ("since:14:00:01 until:14:01", {"limit_breached"}),
        ("is halted", {"member_halted"}),
    ],
)
async def test_filters(troubled, open_console, text, types):
    console = await open_console(troubled)
    await console.type(f"3/{text}\n")
    assert {event.type for event in console.view.table.rows} == types


async def test_an_event_of_another_day_is_shown_with_its_day(world, open_console):
    log(world, 1)
    world.clock.advance(hours=11)
    console = await open_console(world, size=(80, 24))
    await console.type(":events type:note\n")
    assert "Mon 21 Dec · event" in console.text


async def test_a_bad_filter_is_a_failure_and_not_an_empty_log(console):
    await console.type("3/since:soon\n")
    assert "'soon' is not a time" in console.text


async def test_the_find_form_writes_the_filter(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    await console.type("3fnov\nw\n\n14:01")
    await snapshot_screen(console, "events/find")
    await console.type("\n\n\n\n")
    assert console.view.table.query.filter == "NOVLO severity:warning since:2026-12-21T14:01:00"


async def test_alerts_stay_until_they_are_acknowledged(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    assert "3 alerts" in console.text
    await console.type("3/open\na")
    assert "2 alerts" in console.text
    await console.press("A")
    await snapshot_screen(console, "events/acknowledge")
    await troubled.post_figures("ORBAM", total_margin=11_000_000)
    await console.press("enter")
    assert " 1 alert " in console.text.splitlines()[0] + " "
    assert [event.user for event in await troubled["alp1"].all_events("alerts_acknowledged")] == ["alp1"] * 2


async def test_an_export_has_the_whole_history(world, console, small_pages, tmp_path):
    log(world, 1_100)
    await console.type(f"3/type:note\nE{tmp_path}/log.csv\n")
    assert len((tmp_path / "log.csv").read_text().splitlines()) == 1_101
