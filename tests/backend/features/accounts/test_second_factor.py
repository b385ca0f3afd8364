import asyncio
import threading
from datetime import UTC, datetime

import pyotp
import pytest

from api_client import Client, LoggedOut, Refused
from backend.features.accounts import passwords, totp
from backend.features.accounts.setup import recover
from tests.support.accounts import code_at, enrol, user_view
from tests.support.arp import statuses

STOP = {"member": "NOVLO", "reason": "Test"}
ALP2 = {"user": "alp2", "password": "demo"}


async def answer(call):
    try:
        await call
    except Refused as refusal:
        return refusal.code
    return "done"


async def login(world, code=None, password="demo"):
    return await answer(world.anonymous().login("alp2", password, code))


def test_codes_are_those_of_rfc_6238():
    key = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"  # "12345678901234567890"
    moment = datetime.fromtimestamp(1_111_111_109, UTC)
    assert [totp.step_of(code, key, moment) for code in ("081804", "081 804", "81804", "０８１８０４")] == [
        37_037_036,
        37_037_036,
        None,
        None,
    ]


async def test_an_enrolment_needs_the_password_and_a_code_and_ends_other_logins(world):
    alp2, elsewhere = world["alp2"], world.anonymous()
    assert await answer(alp2.finish_enrolment("123456")) == "enrolment_not_started"
    assert await answer(alp2.start_enrolment("wrong")) == "wrong_credentials"
    enrolment = await alp2.start_enrolment("demo")
    app = pyotp.parse_uri(enrolment.uri)
    assert (app.name, app.issuer, app.secret) == ("alp2", "Riskdesk", enrolment.key)
    assert await answer(alp2.finish_enrolment(code_at(world, enrolment.key, 2))) == "wrong_code"
    await elsewhere.login(**ALP2)

    await alp2.finish_enrolment(app.at(world.clock.now))

    with pytest.raises(LoggedOut):
        await elsewhere.me()
    assert await answer(alp2.start_enrolment("demo")) == "already_enrolled"
    assert await login(world, app.at(world.clock.now)) == "code_used"
    for path in ("/v1/users", "/v1/events", "/v1/me"):
        assert enrolment.key not in (await alp2.raw("GET", path)).text


async def test_a_login_takes_each_code_once_and_only_near_its_time(world):
    app = await enrol(world, "alp2")
    assert await login(world, app(), password="wrong") == "wrong_credentials"
    assert await login(world) == "code_required"
    steps = [-3, 2, -1, -1, 1, 0]
    assert [await login(world, app(step)) for step in steps] == [
        "wrong_code",
        "wrong_code",
        "done",
        "code_used",
        "done",
        "code_used",
    ]
    assert await answer(world.anonymous().login("alp1", "demo")) == "done"


async def test_wrong_codes_are_throttled_across_addresses_and_raise_an_alert(world):
    app = await enrol(world, "alp2")
    for number in range(5):
        transport = type(world.transport)(world.app, client=(f"192.0.2.{number}", 1))
        assert await answer(Client(transport=transport).login(**ALP2, code="000000")) == "wrong_code"
    assert await login(world, app()) == "throttled"
    assert len((await world["alp1"].events(type=["login_failed"], unacknowledged=True)).items) == 1

    request = await world["alp1"].do("stop_member", **STOP)
    await world["alp1"].approve(request.request_id, **ALP2, code=app())
    world.clock.advance(seconds=30)
    assert await login(world, app()) == "done"


async def test_a_second_user_in_a_dialog_gives_a_code_that_works_once_but_a_repeat_is_answered(world):
    app, alp1 = await enrol(world, "alp2"), world["alp1"]
    stop = (await alp1.do("stop_member", **STOP)).request_id
    assert await answer(alp1.approve(stop, **ALP2)) == "code_required"
    first, repeat = [await alp1.approve(stop, **ALP2, code=app(), key="once") for _ in range(2)]
    assert (first, await statuses(world)) == (repeat, {"NOVLO": "HALT"})

    release = (await alp1.do("release_member", **STOP)).request_id
    assert await answer(alp1.approve(release, **ALP2, code=app())) == "code_used"
    assert await answer(alp1.approve(release, **ALP2, key="once")) == "idempotency_key_reused"
    assert await answer(alp1.approve(stop, **ALP2, code=app(1))) == "request_approved"
    assert await login(world, app(1)) == "code_used"

    await world["alp2"].approve(release)
    assert await statuses(world) == {}


async def test_where_it_is_required_a_new_login_must_enrol_first_and_an_old_one_goes_on(world):
    old, new, released = world["alp2"], world.anonymous(), world.anonymous()
    await world["alp1"].do("require_second_factor")
    assert (await user_view(world, "alp2")).second_factor_required
    assert not (await world.anonymous().login("nov1", "demo")).must_enrol

    assert (await new.login(**ALP2)).must_enrol
    request = await world["alp1"].do("stop_member", **STOP)
    assert await answer(new.approve(request.request_id)) == "enrolment_required"
    assert await answer(world["alp1"].approve(request.request_id, **ALP2)) == "second_user_not_ready"
    await old.approve(request.request_id)

    await new.finish_enrolment(code_at(world, (await new.start_enrolment("demo")).key))
    assert len(await new.members()) == 3

    await released.login("alpview", "demo")
    await world["alp1"].do("require_second_factor", required=False)
    assert len(await released.members()) == 3


async def test_a_reset_takes_two_people_even_at_level_3_and_a_password_reset_is_no_way_round(world):
    await enrol(world, "alp2")
    password = (await world["ops1"].do("reset_password", user="alp2")).secrets["alp2"]
    request = await world["ops1"].do("reset_second_factor", user="alp2")
    assert (request.status, await login(world, password=password)) == ("pending", "code_required")

    await world["ops2"].approve(request.request_id)

    assert await login(world, password=password) == "done"
    assert (await world["ops1"].refused("reset_second_factor", user="alp2")).code == "not_enrolled"


async def test_recovery_on_the_database_removes_the_second_factor(world):
    await enrol(world, "alp2")
    assert await login(world, password=recover(world.backend, "alp2")["alp2"]) == "done"


async def test_one_firms_password_check_does_not_hold_up_anothers_approval(world, monkeypatch):
    matches, started, approved = passwords.matches, threading.Event(), threading.Event()

    def guesses_last_until_the_approval(password_hash, password):
        if password == "guess":
            started.set()
            assert approved.wait(30)
        return matches(password_hash, password)

    monkeypatch.setattr(passwords, "matches", guesses_last_until_the_approval)
    theirs = await world["ber1"].do("stop_member", member="KITPA", reason="Test")
    ours = await world["alp1"].do("stop_member", **STOP)
    guess = asyncio.create_task(
        answer(world["ber1"].approve(theirs.request_id, user="ber2", password="guess"))
    )
    await asyncio.to_thread(started.wait)

    await world["alp1"].approve(ours.request_id, **ALP2)

    approved.set()
    assert (await guess, await statuses(world)) == ("wrong_credentials", {"NOVLO": "HALT"})
