from tests.support.arp import LIMIT, set_limit


async def statuses(world):
    return {member.id: member.status for member in await world["alp1"].members()}


async def test_marked_members_are_stopped_in_one_request_although_one_changes_meanwhile(
    troubled, open_console, snapshot_screen
):
    console = await open_console(troubled)
    await console.type("  OSOutage\nalp2\ndemo\n")
    await snapshot_screen(console, "arp/stop-several")
    await troubled["alp2"].do("slow_down_member", member="ORBAM", reason="Meanwhile")
    await console.settle()
    assert "ORBAM: It has changed since you looked" in console.text
    assert "ORBAM   SLOW " in console.text

    await console.press("y", "y")
    assert await statuses(troubled) == {"ALPFR": "ACTIVE", "NOVLO": "HALT", "ORBAM": "HALT"}
    assert len(await troubled["alp1"].requests(include_decided=True)) == 1
    assert console.view.marked == []

    await console.confirm(":release NOVLO orbam ALPFR\n1Fixed\nalp2\ndemo\n")
    assert await statuses(troubled) == {"ALPFR": "ACTIVE", "NOVLO": "HALT", "ORBAM": "ACTIVE"}
    await console.confirm(":release NOVLO ORBAM\nFixed\n")
    assert {member.condition for member in await troubled["alp1"].members()} == {"ACTIVE", "WARN"}
    await console.type(":member NOVLO\n\n")
    assert "still above TMR L3, so the next figure breaches it again" in console.text


async def test_a_mark_survives_a_filter_and_goes_when_its_row_does(troubled, open_console):
    console = await open_console(troubled)
    await console.type("5:limits ORBAM\n ")
    await console.press("escape", "g", " ")
    assert [(row.member, row.level) for row in console.view.marked] == [("ORBAM", 2), ("NOVLO", 3)]

    await troubled["alp2"].do("delete_arp_limit", **LIMIT | {"member": "ORBAM", "level": 2})
    await console.settle()
    assert "1 marked" in console.text
    await console.type(" ")
    await console.confirm("rFigure was wrong\n")
    assert (await statuses(troubled))["NOVLO"] == "ACTIVE"


async def test_marked_requests_are_approved_at_once_and_the_cursor_starts_on_the_most_urgent(
    world, open_console, snapshot_screen
):
    await world["alp2"].do("stop_member", member="NOVLO", reason="My own")
    console = await open_console(world, "alp2")
    await console.type("41")
    for member in ("ORBAM", "NOVLO"):
        world.clock.advance(minutes=1)
        await world["alp1"].do("stop_member", member=member, reason="Outage")
    await console.type("4")
    assert console.view.row.summary == "Stop ORBAM: Outage"

    await console.type("  a")
    await snapshot_screen(console, "approvals/several")
    await console.press("y")
    assert await statuses(world) == {"ALPFR": "ACTIVE", "NOVLO": "HALT", "ORBAM": "HALT"}


async def test_a_temporary_limit_says_so_and_stays_temporary_through_an_edit(world, console):
    await set_limit(world)
    await console.settle()
    await console.confirm("2++1m\n17:00\nAgreed\n")
    assert "back to 1,000,000 at 17:00:00" in console.text

    await console.type("e3m\n\n\n")
    (limit,) = await world["alp1"].arp_limits()
    assert (limit.amount, limit.returns_to) == (3_000_000, 1_000_000)
