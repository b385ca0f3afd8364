import asyncio

import pytest

from api_client import LoggedOut, Refused
from backend.core.settings import Settings
from tests.support.arp import LIMIT, set_limit, statuses

STOP = {"member": "NOVLO", "reason": "Margin call missed"}


async def ask(world, user="alp1"):
    return (await world[user].do("stop_member", **STOP)).request_id


async def refusal_of(call):
    with pytest.raises(Refused) as caught:
        await call
    return caught.value.status, caught.value.code


async def set_level(world, user, level, **fields):
    await world["ops1"].do(
        "set_user", user=user, roles=["risk_manager"], levels={"stop_release": level}, **fields
    )


async def test_the_second_user_confirms_with_a_password_that_becomes_no_login(world):
    request, alp1 = await ask(world), world["alp1"]
    assert await refusal_of(alp1.approve(request, user="alp2", password="guess")) == (
        401,
        "wrong_credentials",
    )
    assert await refusal_of(alp1.approve(request, user="ber2", password="demo")) == (401, "wrong_credentials")
    assert await refusal_of(alp1.approve(request, user="alp1", password="demo")) == (403, "own_request")
    assert await refusal_of(alp1.approve(request, user="alpview", password="demo")) == (403, "level_too_low")
    assert await refusal_of(alp1.approve(request)) == (403, "own_request")
    assert await statuses(world) == {}

    await alp1.approve(request, user="alp2", password="demo")

    assert await statuses(world) == {"NOVLO": "HALT"}
    assert {user.id: user.tokens for user in await alp1.users()}["alp2"] == []


async def test_the_approver_sees_what_it_would_do_or_why_it_no_longer_can(world):
    first, second = await ask(world), await ask(world)
    details = await world["alp2"].request_details(first)
    assert (details.may_decide, details.summary) == (True, "Stop NOVLO: Margin call missed")
    assert [event.type for event in details.consequences.events][:2] == ["member_stopped", "member_halted"]
    assert [(await world[user].board()).to_approve for user in ("alp1", "alp2", "ops1")] == [0, 2, 0]

    await world["alp2"].approve(first)

    assert (await world["alp2"].request_details(second)).obstacle == "NOVLO is already stopped by ALPFR."
    assert await refusal_of(world["alp2"].approve(second)) == (409, "already_stopped")


async def test_a_rejected_or_withdrawn_request_is_over(world):
    rejected, withdrawn = await ask(world), await ask(world)
    await world["alp2"].reject(rejected, reason="It has paid")
    await world["alp1"].withdraw(withdrawn)
    assert await refusal_of(world["alp2"].approve(rejected)) == (409, "request_rejected")
    assert await refusal_of(world["alp2"].approve(withdrawn)) == (409, "request_withdrawn")
    assert await world["alp1"].requests() == []


@pytest.mark.parametrize(("settings", "minutes"), [(None, 15), (Settings(request_minutes=2), 2)])
async def test_a_request_expires(make_world, settings, minutes):
    world = make_world(settings=settings)
    request = await ask(world)
    world.clock.advance(minutes=minutes, seconds=-1)
    assert len(await world["alp2"].requests()) == 1

    world.clock.advance(seconds=1)

    assert await refusal_of(world["alp2"].approve(request)) == (409, "request_expired")
    for _ in range(2):
        world.run_periodic_jobs()
    assert len(await world["alp1"].all_events("request_expired")) == 1


async def test_both_users_rights_are_checked_again_at_approval(world):
    request = await ask(world)
    await set_level(world, "alp2", 1)
    assert await refusal_of(world["alp2"].approve(request)) == (403, "level_too_low")
    await set_level(world, "alp2", 2)
    await set_level(world, "alp1", 0)
    assert await refusal_of(world["alp2"].approve(request)) == (403, "privilege_missing")
    await set_level(world, "alp1", 1, enabled=False)
    assert await refusal_of(world["alp2"].approve(request)) == (403, "requester_disabled")
    with pytest.raises(LoggedOut):
        await world["alp1"].members()
    assert await statuses(world) == {}


async def test_a_request_on_a_member_that_has_left_cannot_be_approved(world):
    request = await ask(world)
    await world["ops1"].do("change_clearer", member="NOVLO", clearer="BERZH")
    assert await refusal_of(world["alp2"].approve(request)) == (404, "member_not_found")


async def test_racing_approvals_on_two_servers_act_once(world):
    peer = world.second_server()
    await world["ops1"].do("set_maximum", member="ALPFR", for_privilege="limits", level=2)
    # A command that could be applied again and again, so that only the request can stop it.
    request = (await set_limit(world)).request_id

    results = await asyncio.gather(
        *(server["alp2"].approve(request) for server in [world, peer] * 4), return_exceptions=True
    )

    peer.close()
    assert (
        sorted(getattr(result, "code", "done") for result in results) == ["done"] + ["request_approved"] * 7
    )
    assert len(await world["alp1"].all_events("arp_limit_set")) == 1


async def test_racing_retries_under_one_key_act_once_and_get_one_answer(world):
    peer = world.second_server()
    command = {"type": "set_arp_limit", **LIMIT, "amount": 1_000}

    answers = await asyncio.gather(*(server["alp1"].submit(command, key="k") for server in [world, peer] * 4))

    peer.close()
    assert answers == [answers[0]] * 8
    assert len(await world["alp1"].all_events("arp_limit_set")) == 1
    other = world["alp1"].submit(command | {"amount": 2_000}, key="k")
    assert await refusal_of(other) == (409, "idempotency_key_reused")
    assert (await world["alp2"].submit(command | {"amount": 2_000}, key="k")).status == "done"


async def test_a_retried_request_and_a_retried_approval_get_their_first_answers(world):
    asked = [await world["alp1"].submit({"type": "stop_member", **STOP}, key="ask") for _ in range(2)]
    assert [request.id for request in await world["alp1"].requests()] == [asked[1].request_id]
    approved = [await world["alp2"].approve(asked[0].request_id, key="yes") for _ in range(2)]
    assert approved[0] == approved[1]


async def test_a_preview_records_nothing_and_uses_up_no_key(world):
    alp1, before = world["alp1"], await world["ops1"].all_events()
    for member in ("NOVLO", "KITPA"):
        body = {"type": "stop_member", **STOP, "member": member}
        await alp1.raw("POST", "/v1/commands?preview=true", {"Idempotency-Key": "k"}, json=body)
    assert await world["ops1"].all_events() == before
    assert (
        await alp1.submit({"type": "stop_member", **STOP, "member": "ORBAM"}, key="k")
    ).status == "pending"


async def test_two_operators_editing_one_limit_do_not_overwrite_each_other(world):
    await set_limit(world, expected_version=0)
    [seen] = await world["alp1"].arp_limits()
    edits = (
        set_limit(world, user, amount, expected_version=seen.version)
        for user, amount in [("alp1", 2_000), ("alp2", 3_000)]
    )

    results = await asyncio.gather(*edits, return_exceptions=True)

    [refusal] = [result for result in results if isinstance(result, Refused)]
    [limit] = await world["alp1"].arp_limits()
    assert refusal.code == "stale_version"
    assert f"TMR level 1 set to {limit.amount:,} EUR" in str(refusal)
    await world["alp1"].do("delete_arp_limit", **LIMIT)
    assert "deleted" in str(
        await world["alp2"].refused("set_arp_limit", **LIMIT, amount=1_000, expected_version=limit.version)
    )


async def test_a_refusal_is_recorded_for_the_callers_own_organisation(world):
    await world["ber1"].refused("stop_member", **STOP)
    [event] = await world["ber2"].all_events("command_refused")
    assert (event.user, event.detail) == ("ber1", {"code": "member_not_found"})
    assert await world["alp1"].all_events("command_refused") == []
