import pytest

from tests.support.arp import statuses


@pytest.fixture
async def asked(world):
    await world["alp1"].do("stop_member", member="NOVLO", reason="Margin call not met")
    return world


async def outcomes(world):
    return [(one.status, one.decided_by) for one in await world["ops1"].requests(include_decided=True)]


async def test_nothing_waits(console, snapshot_screen):
    await console.press("4")
    assert "Nothing waits" in console.text
    await snapshot_screen(console, "approvals/empty")


async def test_a_stop_is_approved_from_a_second_console(asked, open_console, snapshot_screen):
    first, second = await open_console(asked, "alp1"), await open_console(asked, "alp2")
    assert "1 to approve" in second.text
    await second.press("4")
    assert "NOVLO  Halted" in second.text
    await snapshot_screen(second, "approvals/waiting")
    await second.type("a\n\n\na")
    assert await statuses(asked) == {}
    await snapshot_screen(second, "approvals/approve")
    await second.press("y")
    await first.settle()
    assert "1 HALT" in first.text
    assert "1 HALT" in second.text


async def test_a_colleague_approves_in_the_requesters_console(asked, open_console, snapshot_screen):
    console = await open_console(asked)
    await console.type("4aalp2\nguess\ny")
    await snapshot_screen(console, "approvals/colleague")
    await console.confirm("demo\n")
    assert await outcomes(asked) == [("approved", "alp2")]


@pytest.mark.parametrize(
    ("user", "keys", "result"), [("alp2", "xToo early\n", "rejected"), ("alp1", "w", "withdrawn")]
)
async def test_rejecting_and_withdrawing(asked, open_console, snapshot_screen, user, keys, result):
    console = await open_console(asked, user)
    await console.type("4" + keys)
    await snapshot_screen(console, f"approvals/{result}")
    await console.press("y")
    assert (await outcomes(asked), await statuses(asked)) == ([(result, user)], {})


async def test_a_request_that_expires_under_the_dialog_is_not_approved(asked, open_console):
    console = await open_console(asked, "alp2")
    await console.type("4a")
    asked.clock.advance(minutes=16)
    await console.press("y")
    assert "has expired" in console.text
    assert await statuses(asked) == {}


async def test_an_approval_without_an_answer_is_safe_to_repeat(asked, open_console, line):
    console = await open_console(asked, "alp2", transport=line)
    line.loses_answer_to = "/approve"
    await console.type("4ay")
    assert "OUTCOME UNKNOWN" in console.text
    await console.press("y")
    assert console.dialog is None
    assert len(await asked["alp1"].all_events("member_stopped")) == 1
