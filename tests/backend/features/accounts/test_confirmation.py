import pytest

from api_client import Refused
from api_client.approvals import ApprovalsApi
from backend.features.accounts.setup import recover
from tests.support.accounts import CHOSEN, EVERYTHING, new_colleague, take_over, user_view
from tests.support.arp import statuses

STOP = {"member": "NOVLO", "reason": "Test"}


@pytest.fixture
async def alp3(world):
    """With user administration at level 2, alp2 has approved alp3 and so seen the password."""
    await world["ops1"].do("set_maximum", member="ALPFR", for_privilege="users", level=2)
    created = await world.with_four_eyes("alp1", "set_user", user="alp3", roles=EVERYTHING)
    return await take_over(world, "alp3", created.secrets["alp3"])


async def refusal_of(call):
    with pytest.raises(Refused) as refused:
        await call
    return refused.value.status, refused.value.code


async def test_whoever_saw_the_password_pairs_with_the_user_only_once_it_is_confirmed(world, alp3):
    alp2 = world["alp2"]
    by_new, by_seer = [(await each.do("stop_member", **STOP)).request_id for each in (alp3, alp2)]
    attempts = [
        lambda: alp2.approve(by_new),
        lambda: alp3.approve(by_seer),
        lambda: ApprovalsApi(alp2).approve_all([by_new]),
        lambda: alp2.approve(by_seer, user="alp3", password=CHOSEN),
        lambda: alp3.approve(by_new, user="alp2", password="demo"),
    ]
    assert {await refusal_of(attempt()) for attempt in attempts} == {(403, "user_not_confirmed")}
    details = await alp2.request_details(by_new)
    assert (details.may_decide, "must first confirm alp3" in details.obstacle) == (False, True)

    assert [(await each.refused("confirm_user", user="alp3")).code for each in (alp2, alp3)] == [
        "password_seen"
    ] * 2
    await world.with_four_eyes("alp1", "confirm_user", user="alp3")

    await alp2.approve(by_new)
    assert await statuses(world) == {"NOVLO": "HALT"}


async def test_a_colleague_who_did_not_see_the_password_pairs_at_once(world, alp3):
    approved = await world["alp1"].approve((await alp3.do("stop_member", **STOP)).request_id)
    assert [event.type for event in approved.events if event.alert] == ["member_halted"]


async def test_the_password_is_seen_by_the_console_that_completes_the_command(world, alp3):
    typed = await world["alp1"].do("set_user", user="typed", roles=EVERYTHING)
    await world["alp1"].approve(typed.request_id, user="alp2", password="demo")
    # More than a few, so that the import is staged.
    many = [{"user": f"new{number}", "roles": EVERYTHING} for number in range(30)]
    await alp3.approve((await world["alp1"].do("import_parties", users=many)).request_id)
    await world.with_four_eyes("alp1", "reset_password", user="alp2")

    seen_by = [(await user_view(world, user)).password_seen_by for user in ("typed", "new29", "alp2")]
    assert seen_by == [["alp1"], ["alp2", "alp3"], []]


async def test_two_users_whose_passwords_one_person_saw_raise_an_alert_and_cannot_confirm_each_other(world):
    first, second = [await new_colleague(world, user, "ops1") for user in ("alp3", "alp4")]
    assert (await first.refused("confirm_user", user="alp4")).code == "password_seen"

    await second.approve((await first.do("stop_member", **STOP)).request_id)
    await world["ops2"].do("confirm_user", user="alp4")
    await second.approve((await first.do("release_member", **STOP)).request_id)

    for user, expected in ("alp1", [["ops1"]]), ("ops2", [["ops1"]]), ("nov1", []):
        alerts = await world[user].events(type=["unconfirmed_pair"], unacknowledged=True)
        assert [event.detail["password_seen_by"] for event in alerts.items] == expected


async def test_a_confirmation_needs_a_chosen_password_and_goes_stale_with_a_reset(world, alp3):
    waiting = await world["alp1"].do("confirm_user", user="alp3")
    reset = await world.with_four_eyes("alp1", "reset_password", user="alp3")
    assert (await world["alp1"].refused("confirm_user", user="alp3")).code == "password_not_chosen"
    await take_over(world, "alp3", reset.secrets["alp3"])

    assert await refusal_of(world["alp2"].approve(waiting.request_id)) == (409, "stale_request")
    assert (await world["alp1"].refused("confirm_user", user="alp2")).code == "already_confirmed"


@pytest.mark.parametrize("how", ["reset", "change"])
async def test_a_request_does_not_outlive_the_handing_over_of_its_login(world, alp3, how):
    planted = await alp3.do("stop_member", **STOP)
    if how == "reset":
        await take_over(
            world, "alp3", (await world["ops1"].do("reset_password", user="alp3")).secrets["alp3"]
        )
    else:
        await take_over(world, "alp3", CHOSEN, "the rightful owner's")
    await world["ops2"].do("confirm_user", user="alp3")

    assert await refusal_of(world["alp2"].approve(planted.request_id)) == (409, "request_withdrawn")


async def test_recovery_on_the_database_counts_as_confirmed(world, alp3):
    recover(world.backend, "alp3")
    assert (await user_view(world, "alp3")).password_seen_by == []


async def test_whoever_approves_several_new_users_at_once_has_seen_every_password(world, alp3):
    asked = [await world["alp1"].do("set_user", user=user, roles=EVERYTHING) for user in ("one", "two")]
    await ApprovalsApi(world["alp2"]).approve_all([each.request_id for each in asked])
    assert [(await user_view(world, user)).password_seen_by for user in ("one", "two")] == [["alp2"]] * 2
