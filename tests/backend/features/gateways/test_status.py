from datetime import timedelta

from api_client.gateways import GatewaysApi
from tests.support.gateways import DROP_COPY, VENUE, report

TYPES = [f"gateway_{each}" for each in ("up", "venue_down", "silent", "stopped", "unbooked", "forgotten")]


async def events(world, user="alp1"):
    return [(each.type.removeprefix("gateway_"), each.alert) for each in await world[user].all_events(*TYPES)]


async def notices(world, user="alp1"):
    return [each.text for each in (await world[user].board()).notices]


def pass_time(world, seconds):
    world.clock.advance(seconds=seconds)
    world.run_periodic_jobs()


async def test_each_sees_its_own_part_of_a_gateway(world):
    await report(world, members=["NOVLO", "ORBAM", "KITPA"], venue=VENUE | {"problem": "private"})
    [whole], [part] = [await GatewaysApi(world[user]).gateways() for user in ("alp1", "nov1")]
    assert (whole.members, whole.open_orders, len(whole.clients)) == (["NOVLO", "ORBAM"], 300, 2)
    assert whole.clients[0].last_message_at == world.clock() - timedelta(seconds=2)
    assert (part.members, part.open_orders, part.venue.problem) == (["NOVLO"], None, None)
    assert [each.comp_id for each in part.clients] == ["NOVLO1"]
    assert await GatewaysApi(world["ber1"]).gateways() == []


async def test_silence_and_a_lost_venue_are_alerts_once_each(world):
    world.run_periodic_jobs()
    await report(world)
    pass_time(world, 9)
    assert await notices(world) == []
    pass_time(world, 1)
    pass_time(world, 60)
    assert await notices(world) == await notices(world, "nov1") == ["gateway ALPFR-VENUE is silent"]
    for state in ("up", "up", "silent", "down", "up"):
        await report(world, venue=VENUE | {"state": state})
    await report(world, stopping=True)
    pass_time(world, 60)
    assert await events(world) == [
        ("up", False),
        ("silent", True),
        ("up", False),
        ("venue_down", True),
        ("up", False),
        ("stopped", True),
    ]
    assert await events(world, "ber1") == await notices(world, "ber1") == []


async def test_a_server_that_has_just_started_gives_gateways_time(world):
    await report(world)
    pass_time(world, 3600)
    assert await notices(world) == []


async def test_what_is_not_booked_is_an_alert_once_a_minute_at_most(world):
    for unbooked, seconds in ((0, 2), (1, 2), (5, 70), (5, 70), (5, 2)):
        await report(world, unbooked=unbooked, last_unbooked="a fill")
        world.clock.advance(seconds=seconds)
    assert await events(world) == [("up", False), ("unbooked", True), ("unbooked", True)]


async def test_a_stop_says_that_a_drop_copy_or_a_dead_gateway_cancels_nothing(world):
    await report(world, **DROP_COPY)
    await report(world, stopping=True)
    stop = {"type": "stop_member", "reason": "Test"}
    copy, dead = (await world["alp1"].preview(stop | {"member": "NOVLO"})).warnings
    assert "only listens to a drop copy. It cancels nothing at the venue" in copy and "is down" in dead
    assert (await world["alp1"].preview(stop | {"member": "ORBAM"})).warnings == [dead]
    await report(world)
    await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Test")
    assert "drop copy: nothing cancelled for NOVLO" in await notices(world)


async def test_only_a_gateway_that_is_not_running_can_be_forgotten(world):
    retired = {"name": "ALPFR-VENUE", "reason": "Retired"}
    await report(world)
    assert (await world["alp1"].refused("forget_gateway", **retired)).code == "gateway_running"
    await report(world, stopping=True)
    await world["alp1"].do("forget_gateway", **retired)
    assert await GatewaysApi(world["alp1"]).gateways() == await notices(world) == []
