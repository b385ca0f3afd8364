import pytest

from api_client.pretrade import PretradeApi
from backend.demo.runaway import culprit
from tests.support.arp import set_limit
from tests.support.world import SEED

SIZES = [(80, 24), (160, 45)]


def listed(console):
    return [(item.word.text.strip(), item.member) for item in console.view.table.rows]


async def test_the_incidents_of_the_shift_are_found_and_settled_in_nine_keys_each(
    make_world, open_console, snapshot_screen
):
    world = make_world("shift")
    await world.run_market(40)
    console = await open_console(world, size=(80, 24))
    assert "1 HALT, new: NOVLO" in console.text
    assert "T to do" in console.text

    for member in ("NOVLO", "ORBAM"):
        await console.press(*"T" * (member == "NOVLO"))
        assert console.view.row.member == member
        if member == "NOVLO":
            await snapshot_screen(console, "todo/shift", SIZES)
        await console.press("enter", "enter", "enter", "down", "enter")
        if member == "NOVLO":
            await snapshot_screen(console, "arp/raise", SIZES)
        await console.press("y", "enter", "enter")

    await world.run_market(5)
    await console.settle()
    assert listed(console) == []
    assert {member.condition for member in await world["alp1"].members()} == {"ACTIVE", "WARN"}


async def test_the_runaway_is_on_top_and_stopped_in_eight_keys(make_world, open_console, snapshot_screen):
    world = make_world("runaway")
    await world.run_market(25)
    member, trader = culprit(SEED)
    console = await open_console(world, size=(80, 24))
    assert (console.view.row.member, console.view.row.statuses) == (member, ("BLOCK",))
    assert "trading normally" not in console.text

    await console.press("T", "enter")
    await snapshot_screen(console, "todo/block", SIZES)
    await console.press("enter", "down", "enter", "enter", "enter", "y")
    assert f"NOT STOPPED YET  Stop {member} trader {trader}" in console.text

    await console.type(":user alp2\n")
    await console.press("T", "enter", "y")
    assert "A acknowledges all of these" in console.text
    await console.press("1")
    assert "NOT STOPPED YET" not in console.text
    assert (console.view.table.rows[0].member, console.view.table.rows[0].statuses) == (
        member,
        ("TRADER STOP",),
    )


async def test_the_runaway_is_stopped_and_cleared_in_ten_keys_before_any_limit_blocks_it(
    make_world, open_console
):
    world = make_world("runaway")
    await world.run_market(12)
    member, trader = culprit(SEED)
    console = await open_console(world, size=(80, 24))

    await console.press("T", "enter", "x", "down", "enter")
    await console.type("alp2\ndemo\ny")
    await world.run_market(1)
    await console.settle()
    await console.press("A", "enter")

    (stop,) = await world["alp1"].all_events("trader_stopped")
    assert (stop.member, stop.detail["trader"]) == (member, trader)
    await console.press("escape")
    assert "r release trader" in console.text
    assert "T to do" not in console.text
    await console.press("R")
    assert "press r on its row in :traders" in console.text


async def test_the_most_urgent_is_first_and_one_key_goes_to_the_newest_even_from_the_past(
    troubled, open_console
):
    await troubled.with_four_eyes("alp1", "stop_member", member="ORBAM", reason="Test")
    troubled.clock.advance(seconds=40)
    await troubled["alp2"].do("release_member", member="ORBAM", reason="Test")
    console = await open_console(troubled)
    await console.type(":asof 14:00\n!")

    assert listed(console) == [
        ("HALT", "NOVLO"),
        ("HALT", "ORBAM"),
        ("FEED SILENT", None),
        ("APPROVE", "ORBAM"),
        ("DUE", None),
    ]
    assert console.view.row.request
    troubled.clock.advance(minutes=13)
    await console.settle()
    assert listed(console)[2] == ("APPROVE", "ORBAM")

    await console.type("g  a\n")
    assert "HALT" not in dict(listed(console))
    assert "2 HALT " in console.text


async def test_one_members_old_figures_show_while_anothers_arrive(troubled, open_console):
    troubled.clock.advance(hours=2)
    await troubled.post_figures("NOVLO")
    console = await open_console(troubled)
    await console.press("T", "j", "enter")

    assert [(row.member, row.statuses) for row in console.view.table.rows] == [("ORBAM", ("STALE", "WARN"))]
    assert "its figures are 2 h 00 old" in console.text


@pytest.mark.parametrize("width", [80, 60])
async def test_a_full_header_keeps_its_clock_and_names_the_halt(troubled, open_console, width):
    await troubled["alp1"].do("slow_down_member", member="ORBAM", reason="Test")
    await troubled["alp2"].do("stop_member", member="ORBAM", reason="Test")
    console = await open_console(troubled, size=(width, 24), name="", production=True)
    header = console.text.partition("\n")[0]
    assert all(word in header for word in ("PRODUCTION", "14:01:20", "1 HALT", "NOVLO"))


@pytest.mark.parametrize(
    ("decide", "said"), [("approve", "Done. alp2 approved"), ("reject", "NOT STOPPED. alp2 rejected")]
)
async def test_the_footer_says_what_became_of_a_request(world, console, decide, said):
    await console.confirm(":stop NOVLO\nTest\n\n\n")
    assert "NOT DONE YET" in console.text
    (request,) = await world["alp2"].requests()
    await getattr(world["alp2"], decide)(request.id)
    await console.settle()
    assert said in console.text.splitlines()[-1]
    assert "YET" not in console.text


async def test_a_block_without_a_runaway_offers_a_raise_that_lifts_it(world, open_console):
    await world["alp1"].do(
        "set_book_limit", member="NOVLO", product="FESX", account="A", volume=100, delta_short=500
    )
    order = {
        "action": "add",
        "member": "NOVLO",
        "product": "FESX",
        "account": "A",
        "side": "buy",
        "quantity": 45,
    }
    items = [order | {"id": f"O{number}", "trader": f"TRD00{number}"} for number in (1, 2, 3)]
    await world["feed"].raw("POST", "/v1/orders", json={"items": items})
    console = await open_console(world, size=(80, 24))

    await console.press("T", "enter")
    assert "1  Raise the book limit FESX A" in console.text
    assert "Stop TRD003: 0 lots in all products (0 %), hit the limit last" in console.text
    await console.press("enter", "enter", "enter")
    assert (await PretradeApi(world["alp1"]).limits()).items[0].blocked, "Enter alone loosens no limit"
    await console.press("y")
    (limit,) = (await PretradeApi(world["alp1"]).limits()).items
    assert (limit.blocked, limit.values) == (False, {"volume": 200, "delta_short": 500})

    await console.type("\n\n\n\n")
    assert (listed(console), console.dialog) == ([], None)


@pytest.mark.parametrize(
    ("value", "level", "offer"), [(39_000_000, 2, "+20%"), (41_000_000, 1, "43,000,000")]
)
async def test_the_first_offer_keeps_the_levels_in_order(world, open_console, value, level, offer):
    await set_limit(world, amount=40_000_000)
    await set_limit(world, level=2, amount=45_000_000)
    await world.post_figures("NOVLO", total_margin=value)
    console = await open_console(world)
    await console.press("+")
    assert (f"level {level} of NOVLO" in console.dialog.title, console.dialog.form["amount"].text) == (
        True,
        offer,
    )
    assert "out of order" not in console.text
