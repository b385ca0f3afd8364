import asyncio

import pytest
from sqlalchemy import select

from api_client import LoggedOut, Refused
from backend.db.schema import metadata
from tests.support.arp import statuses

NEW = "correct horse battery"


async def status_of(call):
    try:
        await call
    except Refused as refusal:
        return refusal.status
    return 200


def everything_stored(world):
    with world.backend.reading() as session:
        return "\n".join(
            repr(tuple(row)) for table in metadata.sorted_tables for row in session.rows(select(table))
        )


async def test_a_first_password_must_be_changed_and_no_secret_is_stored(world):
    first = (await world["alp1"].do("set_user", user="alp3", roles=["risk_manager"])).secrets["alp3"]
    client = world.anonymous()
    assert (await client.login("alp3", first)).must_change_password
    with pytest.raises(Refused, match="Change your first password"):
        await client.members()
    with pytest.raises(Refused, match="12 to 256 characters"):
        await client.change_password(first, "short")

    await client.change_password(first, NEW)

    assert len(await client.members()) == 3
    assert await status_of(world.anonymous().login("alp3", first)) == 401
    stored = everything_stored(world)
    assert "$argon2id$" in stored
    assert [secret for secret in (first, NEW, client.token) if secret in stored] == []


async def test_a_new_user_cannot_be_a_second_user_before_choosing_a_password(world):
    first = (await world["alp1"].do("set_user", user="alp3", roles=["risk_manager"])).secrets["alp3"]
    request = await world["alp1"].do("stop_member", member="NOVLO", reason="Test")
    assert await status_of(world["alp1"].approve(request.request_id, user="alp3", password=first)) == 403


async def test_a_reset_ends_all_logins_and_lapses_with_the_business_day(world):
    alp2 = world["alp2"]
    reset = (await world["alp1"].do("reset_password", user="alp2")).secrets["alp2"]
    with pytest.raises(LoggedOut):
        await alp2.me()
    world.clock.advance(hours=9, minutes=59)
    assert (await world.anonymous().login("alp2", reset)).must_change_password
    world.clock.advance(minutes=1)
    with pytest.raises(Refused, match="lapsed"):
        await world.anonymous().login("alp2", reset)


async def test_a_token_ends_by_logout_revocation_or_age(world):
    clients = [world.anonymous() for _ in range(3)]
    for client, user in zip(clients, ("alp1", "ALP2", "nov1"), strict=True):
        await client.login(user, "demo")
    token = clients[0].token
    await clients[0].logout()
    clients[0].token = token
    await world["alp1"].do("revoke_tokens", user="alp2")
    world.clock.advance(hours=11, minutes=59)
    assert [await status_of(client.me()) for client in clients] == [401, 401, 200]
    world.clock.advance(minutes=1)
    assert await status_of(clients[2].me()) == 401


async def test_a_feed_has_tokens_of_its_own_that_are_revoked_one_by_one(world):
    assert (await world["alp1"].do("set_user", user="alpfeed", roles=["feed"])).secrets == {}
    old, new = [await world["alp1"].do("issue_feed_token", user="alpfeed") for _ in range(2)]
    await world["alp1"].do("revoke_tokens", user="alpfeed", token_id=old.result["token_id"])
    feed, answers = world.anonymous(), []
    for issued in (old, new):
        feed.token = issued.secrets["alpfeed"]
        answers.append(await status_of(feed.post_figures([{"member": "NOVLO", "total_margin": 1}])))
    assert answers == [401, 200]


@pytest.mark.parametrize("user", ["alp2", "nobody"])
async def test_wrong_passwords_are_throttled_after_five_even_in_parallel(world, user):
    guesses = await asyncio.gather(*(status_of(world.anonymous().login(user, "guess")) for _ in range(8)))
    assert sorted(guesses) == [401] * 5 + [429] * 3
    answer = await world.anonymous().raw("POST", "/v1/login", json={"user": user, "password": "demo"})
    assert (answer.status_code, answer.headers["Retry-After"]) == (429, "30")
    world.clock.advance(seconds=30)
    assert await status_of(world.anonymous().login(user, "demo")) == (200 if user == "alp2" else 401)
    failures = await world["ops1"].all_events("login_failed")
    assert {event.detail["user"] for event in failures} == {"alp2" if user == "alp2" else None}


async def test_guesses_at_the_login_stop_no_operator_and_those_in_a_dialog_only_that_dialog(world):
    for user in ("alp1", "alp2") * 6:
        await status_of(world.anonymous().login(user, "guess"))
    first, second = [
        (await world["alp1"].do("stop_member", member=id, reason="Test")).request_id
        for id in ("NOVLO", "ORBAM")
    ]

    await world["alp1"].approve(first, user="alp2", password="demo")
    guesses = [
        await status_of(world["alp1"].approve(second, user="alp2", password="guess")) for _ in range(6)
    ]
    await world["alp2"].approve(second)

    assert guesses == [401] * 5 + [429]
    assert await statuses(world) == {"NOVLO": "HALT", "ORBAM": "HALT"}


async def test_a_password_typed_as_the_user_is_stored_nowhere(world):
    await world.anonymous().raw("POST", "/v1/login", json={"user": "hunter2", "password": "x"})
    with world.backend.reading() as session:
        stored = [session.rows(table.select()) for table in metadata.sorted_tables]
    assert "hunter2" not in str(stored)
