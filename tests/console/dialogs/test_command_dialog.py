import pytest

from tests.support.arp import set_limit, statuses

STOP = ":stop ORBAM\nMargin call\n"


async def stops(world):
    return len(await world["ops1"].all_events("member_stopped"))


async def requests(world):
    return [request.status for request in await world["ops1"].requests(include_decided=True)]


async def test_a_wrong_second_password_is_tried_again_on_the_same_request(world, console, snapshot_screen):
    await console.confirm(STOP + "alp2\nguess\n")
    await snapshot_screen(console, "dialogs/wrong-password")
    assert "guess" not in console.text
    await console.confirm("demo\n")
    assert (await stops(world), await requests(world)) == (1, ["approved"])


async def test_giving_up_after_a_wrong_password_leaves_no_request_behind(world, console):
    await console.confirm(STOP + "alp2\nguess\n")
    await console.press("escape")
    assert await requests(world) == ["withdrawn"]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("alp1\t\t", "someone other than you"),
        ("alp2\n\n", "Give both"),
        ("ber1\ndemo\n", "✗"),
        ("alpview\ndemo\n", "needs level 2"),
    ],
)
async def test_an_unfit_second_user_stops_nobody(world, console, second, message):
    await console.confirm(STOP + second)
    assert message in console.text
    assert await statuses(world) == {}


@pytest.mark.parametrize("path", ["/commands", "/approve"])
async def test_an_unknown_outcome_is_resolved_by_sending_again(world, open_console, line, path):
    console = await open_console(world, transport=line)
    line.loses_answer_to = path
    await console.confirm(STOP + "alp2\ndemo\n")
    assert "OUTCOME UNKNOWN" in console.text
    line.down = True
    await console.press("y", "shift+tab", "x")
    assert "OUTCOME UNKNOWN" in console.text
    line.down = False
    await console.press("y")
    assert (console.dialog, await stops(world), await requests(world)) == (None, 1, ["approved"])


async def test_an_unknown_outcome_stays_in_sight_after_its_dialog(world, open_console, line, snapshot_screen):
    console = await open_console(world, transport=line)
    line.loses_answer_to = "/commands"
    await console.type("2nNOVLO\n\n\n1m\n\n")
    await snapshot_screen(console, "dialogs/outcome-unknown")
    await console.press("escape", "1")
    assert "OUTCOME UNKNOWN  New ARP limit" in console.text
    await console.type(":resolve\n\n")
    assert "OUTCOME UNKNOWN" not in console.text
    assert len(await world["alp1"].all_events("arp_limit_set")) == 1


async def test_a_target_that_changed_is_shown_before_anything_is_sent(world, console, snapshot_screen):
    await set_limit(world)
    await console.settle()
    await console.type("2e3m\n")
    await set_limit(world, "alp2", amount=2_000_000)
    await console.type("\n\n\n\n")
    assert "2,000,000" in console.text
    assert "alp2" in console.text
    await snapshot_screen(console, "dialogs/changed-meanwhile")
    await console.press("enter", "enter", "enter")
    assert (await world["alp1"].arp_limits())[0].amount == 2_000_000
    await console.press("y")
    assert "was 2,000,000" in console.text
    await console.press("y")
    assert (await world["alp1"].arp_limits())[0].amount == 3_000_000


async def test_a_login_that_expires_in_a_dialog_loses_nothing(world, console, snapshot_screen):
    await console.type(STOP + "alp2\ndemo\n")
    await world["alp1"].logout()
    await console.press("y")
    await snapshot_screen(console, "dialogs/login")
    await console.type("demo\n")
    assert "Margin call" in console.text
    assert await stops(world) == 0
    await console.press("y")
    assert await stops(world) == 1


async def test_another_user_does_not_inherit_the_dialog(world, console):
    await console.type(STOP + "alp2\ndemo\n")
    await world["alp1"].logout()
    await console.press("y", "shift+tab")
    await console.type("ber1\ndemo\n")
    assert (console.dialog, console.shell.state.me.user) == (None, "ber1")


async def test_a_preview_that_got_no_answer_is_asked_for_again(world, open_console, line):
    console = await open_console(world, transport=line)
    line.down = True
    await console.type(STOP)
    assert "Cannot reach" in console.text
    line.down = False
    await console.settle()
    assert "ORBAM  Halted" in console.text


async def test_a_dead_server_keeps_what_was_typed(world, open_console, line):
    console = await open_console(world, transport=line)
    line.down = True
    await console.confirm(STOP + "alp2\ndemo\n")
    assert "Cannot reach" in console.text
    await console.settle()
    line.down = False
    await console.settle()
    assert "ORBAM  Halted" in console.text
    await console.press("y")
    assert await stops(world) == 1
