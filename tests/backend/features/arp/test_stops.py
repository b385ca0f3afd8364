import pytest

from tests.support.arp import LIMIT, legal, set_limit, statuses

STOP = {"member": "NOVLO", "reason": "Margin call missed"}


async def test_a_stop_takes_effect_with_the_second_user_and_tells_both_parties(world):
    asked = await world["alp1"].do("stop_member", **STOP)
    assert asked.status == "pending"
    assert await statuses(world) == {}

    await world["alp2"].approve(asked.request_id)

    assert await statuses(world) == {"NOVLO": "HALT"}
    assert await legal(world) == [("NOVLO", "NOVLO", "stop"), ("ALPFR", "NOVLO", "stop")]
    [stopped] = await world["nov1"].all_events("member_stopped")
    assert (stopped.user, stopped.approved_by) == ("alp1", "alp2")
    assert stopped.text == "Stopped by ALPFR: Margin call missed"


async def test_stopping_a_cm_halts_its_ncms_and_tells_only_those_whose_status_changes(world):
    await world.with_four_eyes("alp1", "stop_member", **STOP)
    await world.with_four_eyes("ops1", "stop_member", member="ALPFR", reason="Default")
    assert await statuses(world) == {"ALPFR": "HALT", "NOVLO": "HALT", "ORBAM": "HALT"}

    released = await world.with_four_eyes("ops1", "release_member", member="ALPFR", reason="Cured")

    assert await statuses(world) == {"NOVLO": "HALT"}
    assert "NOVLO stays halted" in released.warnings[0]
    assert (await legal(world))[2:] == [
        ("ALPFR", "ALPFR", "stop"),
        ("ORBAM", "ORBAM", "clearer_stop"),
        ("ALPFR", "ALPFR", "stop_released"),
        ("ORBAM", "ORBAM", "stop_released"),
    ]


async def test_each_stop_is_lifted_on_its_own_by_whoever_made_it(world):
    await world.with_four_eyes("ops1", "stop_member", **STOP)
    refusal = await world["alp1"].refused("release_member", **STOP)
    assert (refusal.status, refusal.code) == (409, "not_stopped")
    assert "Only the house" in str(refusal)

    await world.with_four_eyes("alp1", "stop_member", **STOP)
    causes = (await world["nov1"].member("NOVLO")).causes
    assert {cause.kind: cause.lifted_by for cause in causes} == {
        "house_stop": ["HOUSE"],
        "clearer_stop": ["ALPFR", "HOUSE"],
    }

    await world.with_four_eyes("ops1", "release_member", **STOP)
    assert await statuses(world) == {"NOVLO": "HALT"}
    await world.with_four_eyes("ops1", "release_member", **STOP, on_behalf_of="ALPFR")
    assert await statuses(world) == {}
    assert len(await legal(world)) == 4


async def test_refusals_come_in_order_of_view_actor_value_and_state(world):
    await world.with_four_eyes("alp1", "stop_member", **STOP)
    cases = [
        ("ber1", {}, 404),
        ("alp1", {"member": "NOONE"}, 404),
        ("nov1", {"member": "ALPFR"}, 404),
        ("ops1", {"member": "HOUSE"}, 404),
        ("nov1", {}, 403),
        ("alpview", {}, 403),
        ("alp1", {"member": "ALPFR"}, 403),
        ("alp1", {"on_behalf_of": "BERZH"}, 403),
        ("ops1", {"member": "ALPFR", "on_behalf_of": "ALPFR"}, 403),
        ("ops1", {"on_behalf_of": "BERZH"}, 422),
        ("ber1", {"reason": " "}, 422),
        ("alp1", {}, 409),
        ("ops1", {"on_behalf_of": "ALPFR"}, 409),
    ]
    answers = [
        (await world[user].refused("stop_member", **STOP | fields)).status for user, fields, _ in cases
    ]
    assert answers == [status for *_, status in cases]


async def test_figures_and_breaches_do_not_move_the_version_but_a_stop_does(world):
    version = (await world["alp1"].member("NOVLO")).version
    await set_limit(world, level=3)
    await world.post_figures("NOVLO", total_margin=9_000_000)
    await world.with_four_eyes("ops1", "stop_member", **STOP, expected_version=version)

    refusal = await world["alp1"].refused("stop_member", **STOP, expected_version=version)

    assert refusal.code == "stale_version"
    assert "Stopped by the house: Margin call missed (ops1)" in str(refusal)


@pytest.mark.parametrize("user", ["alp1", "ops1"])
async def test_a_slowdown_by_hand_takes_the_longest_level_2_delay(world, user):
    assert (await world[user].refused("slow_down_member", **STOP)).code == "no_delay"
    await set_limit(world, level=2, delay_ms=500, delete_orders=True)
    await set_limit(world, level=2, delay_ms=900, risk_type="CASH")
    await set_limit(world, level=2, delay_ms=2_000, maintainer="NOVLO", user="nov1")

    slowed = await world[user].do("slow_down_member", **STOP)
    assert [event.type for event in slowed.events] == ["member_slowed"]
    assert (await world["alp1"].member("NOVLO")).delay_ms == 900

    await world.post_figures("NOVLO", total_margin=9_000_000)
    lifted = await world[user].do("lift_slowdown", **STOP)
    assert lifted.warnings == ["NOVLO stays slowed by 2,000 ms, for a level-2 breach."]
    assert (await world[user].refused("lift_slowdown", **STOP)).code == "not_slowed"


async def test_a_slowdown_by_hand_follows_its_limit_and_keeps_the_last_delay(world):
    await set_limit(world, level=2, delay_ms=250)
    await world["alp1"].do("slow_down_member", **STOP)

    raised = await set_limit(world, level=2, delay_ms=5_000)
    assert raised.warnings == ["The slowdown by hand goes from 250 to 5,000 ms."]
    assert (await world["alp1"].member("NOVLO")).delay_ms == 5_000

    await world["alp1"].do("delete_arp_limit", **LIMIT | {"level": 2})
    await set_limit(world, "nov1", maintainer="NOVLO", level=2, delay_ms=300)
    assert (await world["alp1"].member("NOVLO")).delay_ms == 5_000
