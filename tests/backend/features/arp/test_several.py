import pytest

from api_client import Refused
from api_client.approvals import ApprovalsApi
from tests.support.arp import LIMIT, set_limit

BOTH = [{"member": id, "reason": "Outage"} for id in ("NOVLO", "ORBAM")]


async def halted(world):
    return [member.id for member in await world["ops1"].members() if member.status == "HALT"]


async def test_several_members_are_stopped_and_released_with_one_approval_each(world):
    asked = await world["alp1"].do("stop_members", items=BOTH)
    (request,) = (await world["alp2"].board()).waiting_stops
    assert (request.summary, await halted(world)) == ("Stop NOVLO, ORBAM: Outage", [])

    await world["alp2"].approve(asked.request_id)
    assert await halted(world) == ["NOVLO", "ORBAM"]
    assert [event.approved_by for event in await world["alp1"].all_events("member_stopped")] == ["alp2"] * 2
    assert (await world["alp1"].board()).new_halts == ["ORBAM", "NOVLO"]

    await world.with_four_eyes("alp1", "release_members", items=BOTH)
    assert await halted(world) == []


@pytest.mark.parametrize(
    ("other", "status"),
    [({"member": "KITPA"}, 404), ({"member": "ALPFR"}, 403), ({"expected_version": 99}, 409)],
)
async def test_one_bad_target_refuses_all_and_is_named(world, other, status):
    items = [BOTH[0], BOTH[1] | other]
    refusal = await world["alp1"].refused("stop_members", items=items)
    assert (refusal.status, await world["alp1"].requests()) == (status, [])
    assert items[1]["member"] in str(refusal)


async def test_only_the_causes_that_remain_at_the_end_draw_a_warning(world):
    for risk_type in ("TMR", "CASH"):
        await set_limit(world, level=3, risk_type=risk_type)
    await world.post_figures("NOVLO", total_margin=2_000_000, variation_margin=2_000_000)
    await world.post_figures("NOVLO", total_margin=0, variation_margin=0)
    items = [LIMIT | {"level": 3, "risk_type": each, "reason": "Wrong figure"} for each in ("TMR", "CASH")]

    (warning,) = (await world["alp1"].preview({"type": "release_arp_limits", "items": items[:1]})).warnings
    assert warning.startswith("NOVLO stays halted")
    assert (await world["alp1"].do("release_arp_limits", items=items)).warnings == []
    assert await halted(world) == []


async def test_several_requests_are_approved_together_or_not_at_all(world):
    ids = [(await world["alp1"].do("stop_member", **item)).request_id for item in (*BOTH, BOTH[0])]
    api = ApprovalsApi(world["alp2"])
    with pytest.raises(Refused, match=f"None is approved, because of {ids[2]}"):
        await api.approve_all(ids)
    assert (await halted(world), len(await world["alp2"].requests())) == ([], 3)

    for _ in range(2):
        await api.approve_all(ids[:2], key="once")
    stops = await world["alp1"].all_events("member_stopped")
    assert [(event.user, event.approved_by) for event in stops] == [("alp1", "alp2")] * 2


async def test_a_stop_that_nobody_approves_ends_in_an_alert(world):
    await world["alp1"].do("stop_members", items=BOTH)
    world.clock.advance(minutes=15)
    world.run_periodic_jobs()
    (alert,) = (await world["alp1"].events(unacknowledged=True)).items
    assert alert.text == "NOT STOPPED. Expired: Stop NOVLO, ORBAM: Outage"
