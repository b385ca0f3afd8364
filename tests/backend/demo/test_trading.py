import pytest

from api_client.pretrade import PretradeApi
from backend.demo.runaway import culprit
from tests.support.orders import working
from tests.support.world import SEED


@pytest.fixture
def databases(sqlite):
    return sqlite


async def notices(world):
    return [notice.text for notice in (await world["alp1"].board()).notices if "DRILL" in notice.text]


async def test_the_simulator_trades_and_is_seldom_refused(make_world):
    world = make_world("shift")
    before = await working(world)
    await world.run_market(10)
    assert len((await working(world)).items() - before.items()) > 15
    assert {each.reason for each in (await PretradeApi(world["ops1"]).refusals()).items} <= {"tsl"}


async def test_the_shift_has_an_override_after_two_minutes(make_world):
    world = make_world("shift")
    world.market.second = 118
    await world.run_market(3)
    (override,) = await PretradeApi(world["alp1"]).overrides()
    assert (override.member, override.product, override.granted_by) == ("JUNST", "FDAX", "ALPFR")


async def test_the_drill_tells_how_long_it_took_and_what_went_wrong(make_world):
    world = make_world("runaway")
    member, trader = culprit(SEED)
    await world.run_market(8)
    await world.with_four_eyes("alp1", "stop_member", member="ORBAM", reason="A guess")
    await world.run_market(1)
    assert await notices(world) == ["DRILL 4 s: stop the runaway trader"]
    world.clock.advance(seconds=60)
    await world.with_four_eyes("alp1", "stop_member", member=member, reason="Runaway")
    await world.run_market(2)
    (ended,) = await world["alp1"].all_events("drill_ended")
    assert ended.text.startswith(f"Drill over: {member} {trader} stopped in 1 min 4 s")
    assert ended.text.endswith("stopping that trader alone would have done; 1 stop hit the innocent")
    assert await notices(world) == ["DRILL stopped in 1 min 4 s"]


async def test_the_drill_gives_up_after_ten_minutes(make_world):
    world = make_world("runaway")
    await world.run_market(5)
    world.clock.advance(minutes=10)
    await world.run_market(1)
    assert await notices(world) == ["DRILL not stopped"]
