from datetime import timedelta

import pytest

from tests.support.arp import LIMIT, set_limit
from tests.support.world import START

RAISE = LIMIT | {"level": 3, "reason": "Collateral received"}
LATER = (START + timedelta(hours=2)).isoformat()


@pytest.fixture
async def halted(world):
    for level, amount in ((1, 40), (2, 45), (3, 50)):
        await set_limit(world, level=level, amount=amount * 10**6, delay_ms=500 if level == 2 else None)
    await world.post_figures("NOVLO", total_margin=51_000_000)
    return world


async def amounts(world):
    return [limit.amount / 10**6 for limit in await world["alp1"].arp_limits("NOVLO")]


async def test_one_command_gives_room_that_the_next_figure_does_not_breach(halted):
    outcome = await halted["alp1"].do("raise_arp_limit", **RAISE, percent=20)

    assert outcome.warnings == []
    assert await amounts(halted) == [54, 57, 60]
    assert (await halted.post_figures("NOVLO", total_margin=51_500_000)).breaches == 0
    member = await halted["alp1"].member("NOVLO")
    assert (member.status, member.delay_ms, member.limits[1].delay_ms) == ("ACTIVE", 0, 500)


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"amount": 51_000_000}, "not_raised"),
        ({"percent": 1}, "not_raised"),
        ({"amount": 60_000_500}, "invalid_amount"),
        ({"percent": 20, "until": START.isoformat()}, "invalid_until"),
        ({"percent": 20, "level": 2}, "higher_level_breached"),
        ({"percent": 20, "expected_version": 1}, "stale_version"),
        ({"percent": 20, "risk_type": "NDM"}, "limit_not_found"),
    ],
)
async def test_a_refused_raise_changes_nothing(halted, fields, code):
    assert (await halted["alp1"].refused("raise_arp_limit", **RAISE | fields)).code == code
    assert await amounts(halted) == [40, 45, 50]


async def test_the_old_amounts_return_on_time_after_a_restart_and_with_a_warning_first(halted):
    outcome = await halted["alp1"].do("raise_arp_limit", **RAISE, percent=20, until=LATER)
    assert "50,000,000 EUR returns at 2026-12-21 16:00:00 CET" in outcome.warnings[0]
    await halted["alp1"].do("raise_arp_limit", **RAISE, amount=70_000_000, until=LATER)
    await halted.post_figures("NOVLO", total_margin=46_000_000)
    restarted = halted.second_server()

    for minutes, warned in ((104, 0), (1, 2), (14, 2)):
        halted.clock.advance(minutes=minutes)
        restarted.run_periodic_jobs()
        assert len(await halted["alp1"].all_events("limit_returning")) == warned
        assert (await amounts(halted))[2] == 70
    halted.clock.advance(minutes=1)
    restarted.run_periodic_jobs()
    restarted.close()

    assert await amounts(halted) == [40, 45, 50]
    member = await halted["alp1"].member("NOVLO")
    assert (member.condition, [limit.until for limit in member.limits]) == ("SLOW", [None] * 3)


async def test_a_limit_can_be_lowered_for_a_time_and_a_lasting_change_ends_that(world):
    assert (await world["alp1"].refused("set_arp_limit", **LIMIT, amount=5_000, until=LATER)).status == 422
    await set_limit(world, amount=9_000)
    await set_limit(world, amount=5_000, until=LATER)
    assert (await world["alp1"].arp_limits("NOVLO"))[0].returns_to == 9_000

    assert "no longer temporary" in (await set_limit(world, amount=7_000)).warnings[0]
    world.clock.advance(hours=3)
    world.run_periodic_jobs()
    assert (await world["alp1"].arp_limits("NOVLO"))[0].amount == 7_000
