import pytest

from tests.support.arp import breached, statuses

STOP_ORBAM = ":stop orbam\nMargin call\nalp2\ndemo\n"


async def test_a_stop_with_the_second_users_password_and_its_release(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    await console.type("jS")
    assert "Legal messages go to ALPFR, ORBAM" in console.text
    await snapshot_screen(console, "arp/stop")
    await console.press("down", "enter")
    await console.type("alp2\ndemo\n")
    await snapshot_screen(console, "arp/stop-ready")
    await console.press("y")
    (stop,) = await troubled["alp1"].all_events("member_stopped")
    assert (stop.member, stop.user, stop.approved_by) == ("ORBAM", "alp1", "alp2")
    assert "Margin call not met" in stop.text
    assert "2 HALT" in console.text
    assert (await console.shell.client.me()).user == "alp1"

    await console.type("RPaid\nalp2\ndemo\n")
    await snapshot_screen(console, "arp/release")
    await console.press("y")
    assert await statuses(troubled) == {"NOVLO": "HALT"}


@pytest.mark.parametrize(
    "keys", ["S" * 9, "S" + "\n" * 30, "Sy" * 5, "S\ny\n", "Sreason" + "\n" * 30, STOP_ORBAM + "\n" * 30]
)
async def test_no_repeated_or_held_key_completes_a_stop(world, open_console, line, keys):
    console = await open_console(world, transport=line)
    await console.type("j" + keys)
    assert console.dialog
    assert line.writes == []


async def test_without_a_second_user_it_waits_and_says_so(world, console):
    await console.confirm(":stop ORBAM\nMargin call\n\n\n")
    assert "NOT DONE YET" in console.text
    assert [request.summary for request in await world["alp2"].requests()] == ["Stop ORBAM: Margin call"]
    assert await statuses(world) == {}


async def test_the_target_is_fixed_when_the_dialog_opens(troubled, open_console):
    console = await open_console(troubled)
    await console.type("jS")
    await troubled["ops1"].do("change_clearer", member="ORBAM", clearer="BERZH")
    await console.settle()
    await console.confirm("Margin call\nalp2\ndemo\n")
    assert "Stop ORBAM" in console.text
    assert "not found" in console.text
    assert await troubled["ops1"].all_events("member_stopped") == []


async def test_stopping_a_clearer_shows_who_goes_with_it(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type(":stop ALPFR\n")
    assert all(f"{member}  Halted" in console.text for member in ("ALPFR", "NOVLO", "ORBAM"))
    await snapshot_screen(console, "arp/stop-clearer")


async def test_the_house_stops_and_releases_on_behalf_of_the_clearer(world, open_console):
    console = await open_console(world, "ops1")
    await console.confirm(":stop NOVLO\nAsked by phone\ni\nops2\ndemo\n")
    assert [cause.kind for cause in (await world["ops1"].member("NOVLO")).causes] == ["clearer_stop"]
    await console.confirm(":release NOVLO\nPaid\nops2\ndemo\n")
    assert await statuses(world) == {}


async def test_with_several_causes_a_release_asks_which_and_says_what_stays(
    troubled, open_console, snapshot_screen
):
    await troubled.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Margin call")
    console = await open_console(troubled)
    await console.press("R")
    await snapshot_screen(console, "arp/release-which")
    await console.type("1Paid\nalp2\ndemo\n")
    assert "stays halted" in console.text
    await console.press("y")
    assert [cause.kind for cause in (await troubled["alp1"].member("NOVLO")).causes] == ["breach"]
    await console.confirm("RPaid\n")
    assert await breached(troubled) == []


async def test_a_cause_that_is_not_yours_names_who_can_lift_it(world, console):
    await world.with_four_eyes("ops1", "stop_member", member="NOVLO", reason="Default")
    await console.settle()
    await console.type(":release NOVLO\n")
    assert console.dialog is None
    assert "nothing on NOVLO that you can release" in console.text
    assert "house" in console.shell.message.text


async def test_slowing_down_and_lifting_it(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    await console.type("jDToo fast")
    await snapshot_screen(console, "arp/slow-down")
    await console.confirm("\n")
    assert (await troubled["alp1"].member("ORBAM")).delay_ms == 500
    await console.type("RCalm again\n")
    await snapshot_screen(console, "arp/lift-slowdown")
    await console.press("y")
    assert (await troubled["alp1"].member("ORBAM")).delay_ms == 0


@pytest.mark.parametrize("pane", "23")
async def test_a_stop_works_from_any_row_that_names_a_member(troubled, open_console, pane):
    console = await open_console(troubled)
    await console.type(f"{pane}/ORBAM\nS")
    assert console.dialog.title == "Stop ORBAM · Orbam Markets"


async def test_a_reason_stays_text(world, console):
    await console.type(":stop ORBAM\n")
    await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="desk [/b] x \x1b[2J")
    await console.press("escape", "3")
    assert "desk [/b] x �[2J" in console.text
