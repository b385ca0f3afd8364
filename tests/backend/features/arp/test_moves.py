import pytest

from api_client import Refused
from api_client.approvals import ApprovalsApi
from api_client.reports import ReportsApi
from tests.support.arp import breached, legal, release_limit, set_limit, statuses
from tests.support.orders import add, reasons, working

STOP = {"member": "NOVLO", "reason": "Test"}
MOVE = {"member": "NOVLO", "clearer": "BERZH"}


async def test_all_that_came_from_the_old_clearer_falls_away(world):
    await set_limit(world, level=3)
    await set_limit(world, level=2, delay_ms=400)
    await set_limit(world, "nov1", maintainer="NOVLO")
    await world["alp1"].do("slow_down_member", **STOP)
    await world.post_figures("NOVLO", total_margin=2_000_000)
    await world.with_four_eyes("ops1", "stop_member", **STOP, on_behalf_of="ALPFR")
    await world.with_four_eyes("ops1", "stop_member", member="ALPFR", reason="Test")

    await world["ops1"].do("change_clearer", **MOVE)

    member = await world["ber1"].member("NOVLO")
    assert (member.status, member.delay_ms) == ("ACTIVE", 0)
    assert await breached(world) == [("NOVLO", 1)]
    assert (await legal(world))[-2:] == [
        ("NOVLO", "NOVLO", "left_clearer"),
        ("BERZH", "NOVLO", "left_clearer"),
    ]


async def test_each_clearer_keeps_the_events_of_its_own_time(world):
    await set_limit(world)
    await world["ops1"].do("change_clearer", **MOVE)
    await set_limit(world, "ber1", maintainer="BERZH")
    types = ("arp_limit_set", "clearer_left", "clearer_joined")
    assert [event.type for event in await world["alp1"].all_events(*types)] == [
        "arp_limit_set",
        "clearer_left",
    ]
    assert [event.type for event in await world["ber1"].all_events(*types)] == [
        "clearer_joined",
        "arp_limit_set",
    ]


async def test_the_houses_own_stop_stays_and_sends_no_new_message(world):
    await world.with_four_eyes("ops1", "stop_member", **STOP)
    await world["ops1"].do("change_clearer", **MOVE)
    assert await statuses(world) == {"NOVLO": "HALT"}
    assert len(await legal(world)) == 2


async def test_a_halted_new_clearer_halts_whoever_joins_it(world):
    await world.with_four_eyes("ops1", "stop_member", member="BERZH", reason="Test")
    await world["ops1"].do("change_clearer", **MOVE)
    await world["ops1"].do("set_member", member="NEWCO", name="New", clearer="BERZH")
    assert set(await statuses(world)) == {"BERZH", "KITPA", "NOVLO", "NEWCO"}


async def test_a_clearer_in_another_currency_removes_the_ncms_own_limits(world):
    await world["ops1"].do("set_member", member="SWISS", name="Swiss", currency="CHF")
    await set_limit(world, "nov1", maintainer="NOVLO")
    await world.post_figures("NOVLO", total_margin=5)

    await world["ops1"].do("change_clearer", member="NOVLO", clearer="SWISS")

    member = await world["nov1"].member("NOVLO")
    assert (member.currency, member.limits, member.values) == ("CHF", [], {})


async def test_a_new_currency_starts_on_the_next_business_day_and_a_halt_outlasts_its_limit(world):
    await set_limit(world, level=3)
    await set_limit(world, level=2, delay_ms=300, member="ORBAM")
    for member in ("NOVLO", "ORBAM"):
        await world.post_figures(member, total_margin=2_000_000)
    planned = await world["ops1"].do("change_currency", member="ALPFR", currency="CHF")
    assert planned.warnings == ["On 2026-12-22 this removes 2 limits of ALPFR and its NCMs."]
    world.clock.advance(hours=9, minutes=59)
    world.run_periodic_jobs()
    assert len(await world["alp1"].arp_limits()) == 2

    world.clock.advance(minutes=1)
    world.run_periodic_jobs()

    members = await world["alp1"].members()
    assert [(each.currency, each.limits, each.condition) for each in members] == [
        ("CHF", [], "ACTIVE"),
        ("CHF", [], "HALT"),
        ("CHF", [], "ACTIVE"),
    ]
    assert members[1].causes[0].text.endswith("above 1,000,000 EUR (limit since removed)")
    await release_limit(world, level=3, expected_version=0)
    assert await statuses(world) == {}


async def test_a_planned_currency_can_be_called_off(world):
    await set_limit(world)
    for currency in ("CHF", "EUR"):
        await world["ops1"].do("change_currency", member="ALPFR", currency=currency)
    world.clock.advance(days=1)
    world.run_periodic_jobs()
    assert [limit.currency for limit in await world["alp1"].arp_limits()] == ["EUR"]


async def test_end_of_day_catches_up_once_over_christmas_with_two_servers(world):
    peer = world.second_server()
    world.clock.advance(days=7)
    for server in (world, peer, world):
        server.run_periodic_jobs()
    peer.close()
    ended = [event.before["business_day"] for event in await world["nov1"].all_events("day_ended")]
    assert ended == ["2026-12-21", "2026-12-22", "2026-12-23"]
    assert str((await world["nov1"].board()).business_day) == "2026-12-28"


async def alerts_of_moves(world, user):
    page = await world[user].events(type=["clearer_controls_ended"], unacknowledged=True)
    return [event.detail["ended"] for event in page.items]


async def test_a_stop_that_was_never_released_holds_again_when_the_ncm_returns(world):
    await world.with_four_eyes("alp1", "stop_member", **STOP)
    await world["ops1"].do("change_clearer", **MOVE)
    assert await statuses(world) == {}
    assert [await alerts_of_moves(world, user) for user in ("alp1", "ops2", "ber1")] == [
        [["stop"]],
        [["stop"]],
        [],
    ]

    await world["ops1"].do("change_clearer", member="NOVLO", clearer="ALPFR")

    (cause,) = (await world["alp1"].member("NOVLO")).causes
    assert cause.text == "Stopped by ALPFR (alp1): Test"
    assert (await legal(world))[-1] == ("ALPFR", "NOVLO", "stop")
    assert [task.revoked for task in await ReportsApi(world["alp1"]).documentation_tasks()] == [None]

    await world.with_four_eyes("alp1", "release_member", **STOP)
    for clearer in ("BERZH", "ALPFR"):
        await world["ops1"].do("change_clearer", member="NOVLO", clearer=clearer)
    assert await statuses(world) == {}


@pytest.mark.parametrize(
    ("type", "fields", "ended"),
    [
        (
            "set_arp_limit",
            {"maintainer": "ALPFR", "risk_type": "TMR", "level": 3, "amount": 1000},
            "risk limits",
        ),
        ("set_book_limit", {"product": "FESX", "account": "A", "volume": 5}, "pre-trade limits"),
        ("stop_trader", {"trader": "TRD001", "reason": "Test"}, "stops of traders"),
    ],
)
async def test_a_move_alerts_the_old_clearer_to_whatever_it_had_set(world, type, fields, ended):
    await world.with_four_eyes("alp1", type, member="NOVLO", **fields)
    await world["ops1"].do("change_clearer", **MOVE)
    assert await alerts_of_moves(world, "alp1") == [[ended]]


async def test_size_limits_and_an_inherited_halt_count_too_but_the_ncms_own_limits_do_not(world):
    await world["ops1"].do("set_member", member="SWISS", name="Swiss", currency="CHF")
    await set_limit(world, "nov1", maintainer="NOVLO")
    await world["ops1"].do("change_clearer", member="NOVLO", clearer="SWISS")
    assert await alerts_of_moves(world, "ops1") == []

    cap = {"set_by": "clearer", "product_group": "INDEX_FUTURES", "tsl_type": "on_book", "limit": 5}
    await world["alp1"].do("set_tsl", participant="ORBAM", **cap)
    await world.with_four_eyes("ops1", "stop_member", member="ALPFR", reason="Test")
    await world["ops1"].do("change_clearer", member="ORBAM", clearer="BERZH")
    assert await alerts_of_moves(world, "alp1") == [["halt", "size limits"]]


# From Monday 21 December to Friday 8 January, Saturday and Sunday.
@pytest.mark.parametrize("days", [18, 19, 20])
async def test_a_currency_ordered_from_friday_to_sunday_starts_on_monday(world, days):
    world.clock.advance(days=days)
    planned = await world["ops1"].do("change_currency", member="ALPFR", currency="CHF")
    assert planned.events[0].text == "Clears in CHF from 2027-01-11"
    currencies = []
    for span in ({"days": 20 - days, "hours": 9, "minutes": 59}, {"minutes": 1}):
        world.clock.advance(**span)
        world.run_periodic_jobs()
        currencies.append((await world["alp1"].member("NOVLO")).currency)
    assert currencies == ["EUR", "CHF"]


async def test_a_limit_requested_in_one_currency_cannot_be_approved_in_another(world):
    await world["ops1"].do("set_member", member="SWISS", name="Swiss", currency="CHF")
    await world["ops1"].do("set_maximum", member="NOVLO", for_privilege="limits", level=2)
    first, second = [await set_limit(world, "nov1", maintainer="NOVLO", level=level) for level in (1, 3)]
    entry = {"maintainer": "NOVLO", "member": "NOVLO", "risk_type": "CASH", "level": 1, "amount": 1000}
    imported = await world["nov1"].do("import_arp_limits", limits=[entry])
    await world["ops1"].do("change_clearer", member="ORBAM", clearer="SWISS")
    await world["nov2"].approve(first.request_id)

    await world["ops1"].do("change_clearer", member="NOVLO", clearer="SWISS")

    with pytest.raises(Refused, match="Now clears in CHF") as refused:
        await world["nov2"].approve(second.request_id)
    assert (refused.value.status, refused.value.code) == (409, "stale_request")
    assert (await world["nov2"].request_details(second.request_id)).obstacle == str(refused.value)
    with pytest.raises(Refused, match="out of date"):
        await world["nov2"].approve(imported.request_id)
    assert await world["nov1"].arp_limits() == []


async def test_a_clearers_stop_of_a_trader_holds_again_when_the_ncm_returns(world):
    trader = STOP | {"trader": "TRD001"}
    await world.with_four_eyes("alp1", "stop_trader", **trader)
    await world["ops1"].do("change_clearer", **MOVE)
    assert await reasons(world, add(1)) == [None]

    await world["ops1"].do("change_clearer", member="NOVLO", clearer="ALPFR")

    assert (await working(world), await reasons(world, add(1, "B"))) == ({}, ["trader_stopped"])
    await world.with_four_eyes("alp1", "release_trader", **trader)
    assert await reasons(world, add(1, "C")) == [None]


async def test_a_limit_is_stale_too_when_the_move_is_approved_in_the_same_step(world):
    await world["ops1"].do("set_member", member="SWISS", name="Swiss", currency="CHF")
    for privilege in ("limits", "reference_data"):
        await world["ops1"].do("set_maximum", member="HOUSE", for_privilege=privilege, level=2)
    limit = await set_limit(world, "ops1", maintainer="NOVLO")
    move = await world["ops1"].do("change_clearer", member="NOVLO", clearer="SWISS")
    with pytest.raises(Refused, match="out of date"):
        await ApprovalsApi(world["ops2"]).approve_all([move.request_id, limit.request_id])
