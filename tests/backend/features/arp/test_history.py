from datetime import timedelta
from decimal import Decimal

from api_client.arp import ArpApi
from backend.features.arp.figure_history import BREACHES, rows_to_keep
from domain.arp.state import Member
from tests.support.arp import set_limit
from tests.support.world import START


async def post(world, *values, seconds):
    for value in values:
        world.clock.advance(seconds=seconds)
        await world.post_figures("NOVLO", total_margin=value)


async def test_the_past_has_the_figures_that_held_then(world):
    await set_limit(world, amount=1_000_000)
    await post(world, 100_000, 250_000, 900_000, seconds=600)

    for minutes, used in ((5, None), (10, 10), (29, 25), (30, 90)):
        member = await world["alp1"].member("NOVLO", as_of=START + timedelta(minutes=minutes))
        assert member.limits[0].utilisation == used
    assert member.figures_at == world.clock()


async def test_a_spike_that_breached_survives_thinning_and_limits_have_their_periods(world):
    await set_limit(world, amount=1_000_000)
    await post(world, 1, 2, 3_000_000, 4, 5, 6, seconds=1)
    await set_limit(world, amount=2_000_000)

    history = await ArpApi(world["alp1"]).history("NOVLO")
    assert [point.values["TMR"] for point in history.points] == [3_000_000, 4, 6]
    changed = world.clock()
    assert [(one.amount, one.until) for one in history.limits] == [(1_000_000, changed), (2_000_000, None)]
    assert [event.type for event in history.events] == ["arp_limit_set", "limit_breached", "arp_limit_set"]


async def test_a_new_clearer_sees_nothing_from_before_the_move(world):
    await set_limit(world)
    await post(world, 111, 222, seconds=60)
    world.clock.advance(seconds=60)
    await world["ops1"].do("change_clearer", member="NOVLO", clearer="BERZH")
    await post(world, 333, 444, seconds=60)

    for since in (START, START + timedelta(seconds=200)):
        history = await ArpApi(world["ber1"]).history("NOVLO", since=since)
        assert ([point.values["TMR"] for point in history.points], history.limits) == ([333, 444], [])
    assert len((await ArpApi(world["nov1"]).history("NOVLO")).points) == 4


def test_the_history_is_bounded_and_holds_a_day_by_the_minute_and_a_month_by_the_hour():
    member, slots = Member("NOVLO", "", None, "EUR", figures={"total_margin": Decimal(1)}), {}
    gaps = [1_800] * 48 * 40 + [30] * 2_880
    taken = START
    for gap in gaps:
        replaced = taken + timedelta(seconds=gap)
        slots |= {row["slot"]: row["at"] for row in rows_to_keep(member, taken, replaced)}
        taken = replaced

    assert max(slots) < BREACHES.first_slot
    minutes_ago = {(taken - at) // timedelta(minutes=1) for at in slots.values()}
    assert minutes_ago >= set(range(24 * 60))
    assert {minutes // 60 for minutes in minutes_ago} >= set(range(31 * 24))
