from datetime import timedelta

import pytest

from api_client import Refused
from api_client.reports import ReportsApi
from domain.snapshots import Snapshot
from tests.support.arp import set_limit
from tests.support.world import START


async def post(world, *items, **fields):
    return await ReportsApi(world["feed"]).post_snapshot(Snapshot(items=items, **fields))


async def tmr(world):
    return {each.id: each.values["TMR"] for each in await world["ops1"].members() if each.values}


def figures(member, amount, **more):
    return {"member": member, "total_margin": amount, **more}


async def test_an_older_snapshot_is_left_out_member_by_member(world):
    await post(world, figures("NOVLO", 2), taken_at=START, number=5)
    taken = await post(world, figures("NOVLO", 1), figures("ORBAM", 1), taken_at=START - timedelta(seconds=1))
    assert (taken.accepted, taken.older) == (1, ["NOVLO"])
    assert (await post(world, figures("NOVLO", 1), taken_at=START, number=4)).older == ["NOVLO"]
    assert await tmr(world) == {"NOVLO": 2, "ORBAM": 1}
    await post(world, figures("NOVLO", 3), taken_at=START, number=5)
    await post(world, figures("ORBAM", 4))
    assert await tmr(world) == {"NOVLO": 3, "ORBAM": 4}


async def test_a_wrong_currency_an_unknown_member_or_a_future_time_changes_nothing(world):
    good = figures("NOVLO", 1, currency="EUR")
    for bad, fields, code in [
        (figures("ORBAM", 1, currency="CHF"), {}, "wrong_currency"),
        (figures("GHOST", 1), {}, "member_not_found"),
        (figures("ORBAM", 1), {"taken_at": START + timedelta(hours=3, seconds=1)}, "in_the_future"),
    ]:
        with pytest.raises(Refused) as refusal:
            await post(world, good, bad, **fields)
        assert (refusal.value.code, await tmr(world)) == (code, {})
    assert (await post(world, good, figures("GHOST", 1), skip_unknown=True)).unknown == ["GHOST"]
    assert await tmr(world) == {"NOVLO": 1}


async def test_an_unknown_figure_is_neither_0_nor_its_last_value_and_raises_one_alert(world):
    await set_limit(world, risk_type="CULI", level=3)
    await post(world, figures("NOVLO", 1, premium_margin=5))
    for _ in range(2):
        await post(world, figures("NOVLO", 2, variation_margin=2_000_000, unknown=["premium_margin"]))
    novlo = await world["alp1"].member("NOVLO")
    assert (novlo.values, novlo.status) == ({"TMR": 2, "CASH": 2_000_000, "NDM": 0}, "ACTIVE")
    assert novlo.limits[0].value is None
    [alert] = (await world["alp1"].events(unacknowledged=True)).items
    assert (alert.type, alert.detail) == ("figures_unknown", {"risk_types": ["CULI"]})

    assert (await world.post_figures("NOVLO", premium_margin=0)).breaches == 1


async def test_each_members_figures_keep_their_own_time(world):
    day = {number: START - timedelta(days=10 - number) for number in (4, 5, 6)}
    await post(world, figures("NOVLO", 9), taken_at=day[5])
    rows = figures("NOVLO", 1, taken_at=day[4]), figures("ORBAM", 5, taken_at=day[6])
    assert (await post(world, *rows, taken_at=day[6])).older == ["NOVLO"]
    members = [each for each in await world["ops1"].members() if each.values]
    assert [(each.values["TMR"], each.figures_at) for each in members] == [(9, day[5]), (5, day[6])]
    assert not (await world["ops1"].board()).feed_silent


async def test_a_long_snapshot_is_taken_in_slices_but_refused_whole(world):
    many = [figures("NOVLO", amount) for amount in range(150)]
    with pytest.raises(Refused, match="clears in EUR"):
        await post(world, *many, figures("ORBAM", 1, currency="CHF"))
    assert await tmr(world) == {}
    assert (await post(world, *many)).accepted == 150
    assert await tmr(world) == {"NOVLO": 149}
